package dev.oneport.restful.internal.binding;

import static dev.oneport.restful.internal.BindingException.quote;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.oneport.restful.internal.BindingException;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;

/** Converts text to the value of a scalar or enum field. */
final class ScalarText {
  private static final int MAX_LISTED_ENUM_VALUES = 12;

  private ScalarText() {}

  /** Returns a function that gives what {@code setField} takes, or throws BindingException. */
  static Function<String, Object> parserFor(FieldDescriptor field) {
    return switch (field.getType()) {
      case STRING -> text -> text;
      case INT32, SINT32, SFIXED32 ->
          integer(Integer::valueOf, Integer.MIN_VALUE + " to " + Integer.MAX_VALUE);
      case INT64, SINT64, SFIXED64 ->
          integer(Long::valueOf, Long.MIN_VALUE + " to " + Long.MAX_VALUE);
      case UINT32, FIXED32 ->
          integer(Integer::parseUnsignedInt, "0 to " + Integer.toUnsignedString(-1));
      case UINT64, FIXED64 -> integer(Long::parseUnsignedLong, "0 to " + Long.toUnsignedString(-1));
      case FLOAT -> floating(Float::valueOf, "float");
      case DOUBLE -> floating(Double::valueOf, "double");
      case BOOL -> ScalarText::parseBool;
      case BYTES -> ScalarText::parseBytes;
      case ENUM -> enumeration(field.getEnumType());
      case MESSAGE, GROUP -> throw new IllegalArgumentException(field + " is not a scalar");
    };
  }

  static BindingException notA(String expected, String text) {
    return new BindingException(quote(text) + " is not " + expected);
  }

  /** Returns whether {@code text} has only ASCII digits and {@code others}. */
  static boolean isDigitsOr(String others, String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if ((c < '0' || c > '9') && others.indexOf(c) < 0) {
        return false;
      }
    }
    return true;
  }

  private static Function<String, Object> integer(Function<String, Number> parser, String range) {
    String expected = "a whole number from " + range;
    return text -> parseNumber(text, "+-", parser, expected);
  }

  private static Function<String, Object> floating(Function<String, Number> parser, String type) {
    String expected = "a decimal number that fits a " + type + ", Infinity, -Infinity or NaN";
    return text -> {
      if (text.equals("Infinity") || text.equals("-Infinity") || text.equals("NaN")) {
        return parser.apply(text);
      }
      Number value = parseNumber(text, "+-.eE", parser, expected);
      if (Double.isInfinite(value.doubleValue())) {
        throw notA(expected, text);
      }
      return value;
    };
  }

  private static Number parseNumber(
      String text, String punctuation, Function<String, Number> parser, String expected) {
    // The JDK alone would also take other scripts' digits, hex floats, spaces and type suffixes.
    if (!isDigitsOr(punctuation, text)) {
      throw notA(expected, text);
    }
    try {
      return parser.apply(text);
    } catch (NumberFormatException e) {
      throw notA(expected, text);
    }
  }

  private static Boolean parseBool(String text) {
    return switch (text) {
      case "1", "t", "T", "true", "True", "TRUE" -> true;
      case "0", "f", "F", "false", "False", "FALSE" -> false;
      default -> throw notA("true or false", text);
    };
  }

  private static ByteString parseBytes(String text) {
    try {
      return ByteString.copyFrom(
          Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/')));
    } catch (IllegalArgumentException e) {
      throw notA("base64" + plusHint(text), text);
    }
  }

  /** Explains the usual cause of a space in text that cannot have one. */
  static String plusHint(String text) {
    return text.contains(" ") ? " (in a query or form, write + as %2B)" : "";
  }

  private static Function<String, Object> enumeration(EnumDescriptor type) {
    Map<String, EnumValueDescriptor> byName = new HashMap<>();
    StringJoiner names = new StringJoiner(", ", "a value of " + type.getName() + ": ", "");
    for (EnumValueDescriptor value : type.getValues()) {
      byName.put(value.getName(), value);
      if (value.getIndex() <= MAX_LISTED_ENUM_VALUES) {
        names.add(value.getIndex() < MAX_LISTED_ENUM_VALUES ? value.getName() : "...");
      }
    }
    String expected = names.toString();
    return text -> {
      EnumValueDescriptor value = byName.get(text);
      if (value == null) {
        value =
            type.findValueByNumber(parseNumber(text, "+-", Integer::valueOf, expected).intValue());
      }
      if (value == null) {
        throw notA(expected, text);
      }
      return value;
    };
  }
}
