package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.math.BigDecimal;
import java.math.BigInteger;

/**
 * Turns the text of a JSON number into an exact integer or a correctly rounded float. Text that is
 * no number throws {@link NumberFormatException}, and a value that does not fit throws {@link
 * ArithmeticException}.
 */
final class NumberText {
  /** Bounds the JDK's work, which is quadratic in the number of digits. */
  private static final int MAX_LENGTH = 1000;

  private static final int MAX_INTEGER_DIGITS = 20;
  private static final int EXACT_DOUBLE_DIGITS = 15;
  private static final int EXACT_FLOAT_DIGITS = 7;
  private static final double[] POWERS_OF_TEN = {
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14
  };

  private NumberText() {}

  /** The upper half of UINT64 comes back negative, as protobuf keeps it. */
  static long parseInteger(byte[] text, int from, int to, IntegerRange range) {
    checkNumber(text, from, to);
    boolean negative = text[from] == '-';
    int first = negative ? from + 1 : from;
    long magnitude = 0;
    int at = first;
    for (; at < to && text[at] >= '0' && text[at] <= '9'; at++) {
      magnitude = magnitude * 10 + (text[at] - '0');
    }
    long value = negative ? -magnitude : magnitude;
    if (at == to && to - first < MAX_INTEGER_DIGITS && magnitude >= 0 && range.contains(value)) {
      return value;
    }
    return parseUnusualInteger(new BigDecimal(string(text, from, to)), range);
  }

  /** Also takes NaN, Infinity and -Infinity, in any letter case as brpc does. */
  static double parseFloating(byte[] text, int from, int to, boolean singlePrecision) {
    if (to > from && text[to - 1] > '9') {
      return parseNonFinite(string(text, from, to));
    }
    checkNumber(text, from, to);
    boolean negative = text[from] == '-';
    long digits = 0;
    int count = 0;
    int decimals = 0;
    int at = negative ? from + 1 : from;
    for (; at < to && text[at] <= '9'; at++) {
      if (text[at] == '.') {
        decimals = to - at - 1;
      } else {
        digits = digits * 10 + (text[at] - '0');
        count++;
      }
    }
    if (at == to && count <= (singlePrecision ? EXACT_FLOAT_DIGITS : EXACT_DOUBLE_DIGITS)) {
      // One division of two exact values rounds correctly, and is far quicker than the JDK.
      double scale = POWERS_OF_TEN[decimals];
      double magnitude = singlePrecision ? (float) digits / (float) scale : (double) digits / scale;
      return negative ? -magnitude : magnitude;
    }
    String number = string(text, from, to);
    double value = singlePrecision ? Float.parseFloat(number) : Double.parseDouble(number);
    if (Double.isInfinite(value)) {
      throw new ArithmeticException();
    }
    return value;
  }

  private static long parseUnusualInteger(BigDecimal number, IntegerRange range) {
    if (number.signum() == 0) {
      return 0;
    }
    // Checked first, because expanding 1e999999999 or 1e-999999999 would take minutes.
    long wholeDigits = (long) number.precision() - number.scale();
    if (wholeDigits < 1 || wholeDigits > MAX_INTEGER_DIGITS) {
      throw new ArithmeticException();
    }
    BigInteger value = number.toBigIntegerExact();
    boolean fits =
        range == IntegerRange.UINT64
            ? value.signum() > 0 && value.bitLength() <= Long.SIZE
            : range.contains(value.longValueExact());
    if (!fits) {
      throw new ArithmeticException();
    }
    return value.longValue();
  }

  private static double parseNonFinite(String word) {
    if (word.equalsIgnoreCase("NaN")) {
      return Double.NaN;
    } else if (word.equalsIgnoreCase("Infinity")) {
      return Double.POSITIVE_INFINITY;
    } else if (word.equalsIgnoreCase("-Infinity")) {
      return Double.NEGATIVE_INFINITY;
    }
    throw new NumberFormatException();
  }

  private static void checkNumber(byte[] text, int from, int to) {
    if (JsonGrammar.number(text, from, to) != to) {
      throw new NumberFormatException();
    }
    if (to - from > MAX_LENGTH) {
      throw new Fault("a number is longer than " + MAX_LENGTH + " characters");
    }
  }

  private static String string(byte[] text, int from, int to) {
    return new String(text, from, to - from, ISO_8859_1);
  }
}
