package dev.oneport.pages.internal.view;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;

/** What a value measures. Text and JSON give the bare number; HTML scales it and names the unit. */
public enum Unit {
  TEXT,
  /** A number that is no quantity, such as an id. */
  PLAIN,
  COUNT,
  PER_SECOND,
  PER_MINUTE,
  MICROS,
  SECONDS,
  BYTES,
  BYTES_PER_SECOND,
  BYTES_PER_MINUTE,
  CORES,
  PERCENT;

  record Amount(String digits, String unit) {}

  private static final String[] BYTE_UNITS = {"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
  private static final MathContext THREE_DIGITS = new MathContext(3);

  /** Returns a value as people read it, such as {@code 1.5 ms}. */
  public String format(double value) {
    Amount amount = amount(value);
    return amount.digits + amount.unit;
  }

  Amount amount(double value) {
    return switch (this) {
      case TEXT, PLAIN -> new Amount(Values.text(value), "");
      case COUNT -> new Amount(digits(value), "");
      case PER_SECOND -> new Amount(digits(value), "/s");
      case PER_MINUTE -> new Amount(digits(value), "/min");
      case MICROS -> micros(value);
      case SECONDS -> micros(value * 1e6);
      case BYTES -> bytes(value, "");
      case BYTES_PER_SECOND -> bytes(value, "/s");
      case BYTES_PER_MINUTE -> bytes(value, "/min");
      case CORES -> new Amount(digits(value), " cores");
      case PERCENT -> new Amount(digits(value), " %");
    };
  }

  private static Amount micros(double micros) {
    double seconds = micros / 1e6;
    if (seconds < 1) {
      return micros < 1000
          ? new Amount(digits(micros), " µs")
          : new Amount(digits(micros / 1000), " ms");
    }
    if (seconds < 7200) {
      return seconds < 120
          ? new Amount(digits(seconds), " s")
          : new Amount(digits(seconds / 60), " min");
    }
    double hours = seconds / 3600;
    return hours < 48 ? new Amount(digits(hours), " h") : new Amount(digits(hours / 24), " days");
  }

  private static Amount bytes(double bytes, String period) {
    double scaled = bytes;
    int unit = 0;
    while (Math.abs(scaled) >= 1024 && unit < BYTE_UNITS.length - 1) {
      scaled /= 1024;
      unit++;
    }
    return new Amount(digits(scaled), " " + BYTE_UNITS[unit] + period);
  }

  private static String digits(double value) {
    if (Math.abs(value) >= 1000) {
      return String.format(Locale.ROOT, "%,.0f", value);
    }
    return value == Math.rint(value)
        ? Long.toString((long) value)
        : BigDecimal.valueOf(value).round(THREE_DIGITS).stripTrailingZeros().toPlainString();
  }
}
