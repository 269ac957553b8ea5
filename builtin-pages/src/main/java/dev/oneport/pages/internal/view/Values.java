package dev.oneport.pages.internal.view;

import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.json.internal.JsonWriter;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The text and JSON forms of a value: a number, boolean, instant, string, list or null. */
public final class Values {
  /** brpc's form of a time, in the server's zone. */
  public static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu/MM/dd-HH:mm:ss.SSSSSS").withZone(ZoneId.systemDefault());

  private static final int MAX_TEXT_CHARS = 4096;

  private Values() {}

  /** Returns the value on one line, without control characters. */
  public static String text(@Nullable Object value) {
    if (value instanceof Double real && Double.isFinite(real)) {
      return BigDecimal.valueOf(real)
          .setScale(3, RoundingMode.HALF_UP)
          .stripTrailingZeros()
          .toPlainString();
    }
    if (value instanceof Instant instant) {
      return TIME.format(instant);
    }
    if (value instanceof List<?> list) {
      return list.stream().map(Values::text).collect(Collectors.joining(" "));
    }
    return value == null ? "-" : Excerpt.of(value.toString(), MAX_TEXT_CHARS);
  }

  static void writeJson(@Nullable Object value, JsonWriter json) {
    if (value == null || (value instanceof Double real && !Double.isFinite(real))) {
      json.nullValue();
    } else if (value instanceof Double real) {
      json.number(real.doubleValue());
    } else if (value instanceof Number integer) {
      json.number(integer.longValue());
    } else if (value instanceof Boolean yes) {
      json.bool(yes);
    } else if (value instanceof List<?> list) {
      json.beginArray();
      list.forEach(item -> writeJson(item, json));
      json.endArray();
    } else {
      json.string(value.toString());
    }
  }
}
