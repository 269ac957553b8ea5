package dev.oneport.protocol.internal.config;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How values are spelled in a configuration file. Each parser returns null for other text. */
final class Scalars {
  private static final Pattern QUANTITY =
      Pattern.compile("([-+]?[0-9][0-9_]{0,30}(?:\\.[0-9]{1,9})?) ?([A-Za-z]*)");

  private static final Map<String, Long> BYTES =
      Map.of("", 1L, "b", 1L, "kib", 1L << 10, "mib", 1L << 20, "gib", 1L << 30);

  private static final Map<String, Long> MILLIS =
      Map.of("", 1L, "ms", 1L, "s", 1000L, "m", 60_000L, "min", 60_000L, "h", 3_600_000L);

  private Scalars() {}

  static @Nullable Boolean bool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "yes", "on" -> true;
      case "false", "no", "off" -> false;
      default -> null;
    };
  }

  static @Nullable Long number(String text) {
    return quantity(text, Map.of("", 1L));
  }

  /** KB and MB are left out, as they mean 1000 to some and 1024 to others. */
  static @Nullable Long bytes(String text) {
    return quantity(text, BYTES);
  }

  static @Nullable Duration duration(String text) {
    Long millis = quantity(text, MILLIS);
    return millis == null ? null : Duration.ofMillis(millis);
  }

  private static @Nullable Long quantity(String text, Map<String, Long> units) {
    Matcher parts = QUANTITY.matcher(text.strip());
    Long unit = parts.matches() ? units.get(parts.group(2).toLowerCase(Locale.ROOT)) : null;
    // A bare 1.000 is a thousand in some countries and one in others.
    if (unit == null || (unit == 1 && parts.group(1).contains("."))) {
      return null;
    }
    try {
      return new BigDecimal(parts.group(1).replace("_", ""))
          .multiply(BigDecimal.valueOf(unit))
          .longValueExact();
    } catch (ArithmeticException fractionOrOverflow) {
      return null;
    }
  }
}
