package dev.oneport.bvar;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Numbers as text, in no locale and with no exponent. */
final class Numbers {
  private static final MathContext SIX_DIGITS = new MathContext(6);

  private Numbers() {}

  /** For people: six significant digits, or the whole integer part if that is longer. */
  static String readable(double value) {
    if (!Double.isFinite(value) || value == (long) value) {
      return exact(value);
    }
    BigDecimal decimal = BigDecimal.valueOf(value);
    return plain(
        Math.abs(value) < 1e6
            ? decimal.round(SIX_DIGITS)
            : decimal.setScale(0, RoundingMode.HALF_UP));
  }

  /** For Prometheus: reads back as the same double. */
  static String exact(double value) {
    if (Double.isNaN(value)) {
      return "NaN";
    }
    if (Double.isInfinite(value)) {
      return value > 0 ? "+Inf" : "-Inf";
    }
    return value == (long) value ? Long.toString((long) value) : plain(BigDecimal.valueOf(value));
  }

  private static String plain(BigDecimal decimal) {
    return decimal.stripTrailingZeros().toPlainString();
  }
}
