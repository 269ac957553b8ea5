package dev.oneport.restful.internal.binding;

import static dev.oneport.restful.internal.binding.ScalarText.isDigitsOr;
import static dev.oneport.restful.internal.binding.ScalarText.notA;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.restful.internal.BindingException;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Converts text to those well-known message types that have a text form. */
final class WellKnownText {
  static final String FIELD_MASK = "google.protobuf.FieldMask";

  private static final DateTimeFormatter RFC_3339 =
      new DateTimeFormatterBuilder()
          .parseCaseInsensitive()
          .appendValue(ChronoField.YEAR, 4)
          .appendPattern("-MM-dd'T'HH:mm:ss")
          .optionalStart()
          .appendFraction(ChronoField.NANO_OF_SECOND, 1, 9, true)
          .optionalEnd()
          .appendOffset("+HH:MM", "Z")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);
  private static final Instant FIRST_INSTANT = Instant.parse("0001-01-01T00:00:00Z");
  private static final Instant LAST_INSTANT = Instant.parse("9999-12-31T23:59:59.999999999Z");

  private static final BigDecimal MAX_SECONDS = new BigDecimal("315576000000.999999999");
  private static final int MAX_DURATION_CHARS = 64; // BigDecimal takes quadratic time.
  private static final Map<String, BigDecimal> SECONDS_PER_UNIT =
      Map.of(
          "h", new BigDecimal("3600"),
          "m", new BigDecimal("60"),
          "s", BigDecimal.ONE,
          "ms", new BigDecimal("1e-3"),
          "us", new BigDecimal("1e-6"),
          "µs", new BigDecimal("1e-6"),
          "ns", new BigDecimal("1e-9"));

  private WellKnownText() {}

  static boolean isWellKnown(Descriptor type) {
    return type.getFullName().startsWith("google.protobuf.");
  }

  /**
   * Returns what fills an empty builder of {@code type} from text, or null if nothing can. It works
   * by descriptor, as the builder may be a generated one or a dynamic one.
   */
  static @Nullable BiConsumer<String, Message.Builder> fillerFor(
      Descriptor type, Binders.JsonParser json) {
    FieldDescriptor first = type.findFieldByNumber(1);
    FieldDescriptor second = type.findFieldByNumber(2);
    return switch (type.getFullName()) {
      case "google.protobuf.Timestamp" ->
          (text, target) -> {
            Instant instant = parseTimestamp(text);
            target.setField(first, instant.getEpochSecond()).setField(second, instant.getNano());
          };
      case "google.protobuf.Duration" ->
          (text, target) -> {
            BigDecimal seconds = parseSeconds(text);
            int nanos = seconds.remainder(BigDecimal.ONE).movePointRight(9).intValue();
            target.setField(first, seconds.longValue()).setField(second, nanos);
          };
      case FIELD_MASK -> (text, target) -> addMaskPaths(text, target, first);
      case "google.protobuf.Struct", "google.protobuf.Value", "google.protobuf.ListValue" ->
          json::merge;
      case "google.protobuf.DoubleValue",
          "google.protobuf.FloatValue",
          "google.protobuf.Int64Value",
          "google.protobuf.UInt64Value",
          "google.protobuf.Int32Value",
          "google.protobuf.UInt32Value",
          "google.protobuf.BoolValue",
          "google.protobuf.StringValue",
          "google.protobuf.BytesValue" -> {
        Function<String, Object> parser = ScalarText.parserFor(first);
        yield (text, target) -> target.setField(first, parser.apply(text));
      }
      default -> null;
    };
  }

  private static Instant parseTimestamp(String text) {
    try {
      Instant instant = RFC_3339.parse(text, Instant::from);
      if (instant.isBefore(FIRST_INSTANT) || instant.isAfter(LAST_INSTANT)) {
        throw notA("a time in the years 1 to 9999", text);
      }
      return instant;
    } catch (DateTimeException e) {
      throw notA("an RFC 3339 time such as 2024-05-06T07:08:09Z" + ScalarText.plusHint(text), text);
    }
  }

  /** Takes proto3 JSON's {@code 1.5s}, and Go's {@code 1h30m}, of which that is a special case. */
  private static BigDecimal parseSeconds(String text) {
    int next = text.startsWith("-") ? 1 : 0;
    if (next == text.length() || text.length() > MAX_DURATION_CHARS) {
      throw notADuration(text);
    }
    BigDecimal seconds = BigDecimal.ZERO;
    while (next < text.length()) {
      int unitStart = skip(text, next, false);
      int unitEnd = skip(text, unitStart, true);
      String number = text.substring(next, unitStart);
      BigDecimal unit = SECONDS_PER_UNIT.get(text.substring(unitStart, unitEnd));
      if (unit == null || !isDigitsOr(".", number)) {
        throw notADuration(text);
      }
      try {
        seconds = seconds.add(new BigDecimal(number).multiply(unit));
      } catch (NumberFormatException e) {
        throw notADuration(text);
      }
      next = unitEnd;
    }
    if (seconds.compareTo(MAX_SECONDS) > 0 || seconds.stripTrailingZeros().scale() > 9) {
      throw notA("a duration of whole nanoseconds within 10,000 years", text);
    }
    return text.startsWith("-") ? seconds.negate() : seconds;
  }

  /** Returns the end of the run of letters, or of other characters, at {@code start}. */
  private static int skip(String text, int start, boolean letters) {
    int end = start;
    while (end < text.length() && Character.isLetter(text.charAt(end)) == letters) {
      end++;
    }
    return end;
  }

  private static BindingException notADuration(String text) {
    return notA("a duration such as 1.5s or 1h30m", text);
  }

  private static void addMaskPaths(String text, Message.Builder mask, FieldDescriptor paths) {
    StringBuilder path = new StringBuilder();
    for (int i = 0; i <= text.length(); i++) {
      char c = i < text.length() ? text.charAt(i) : ',';
      if (c >= 'A' && c <= 'Z') {
        path.append('_').append(Character.toLowerCase(c));
      } else if (c != ',') {
        path.append(c);
      } else if (!path.isEmpty()) {
        mask.addRepeatedField(paths, path.toString());
        path.setLength(0);
      }
    }
  }
}
