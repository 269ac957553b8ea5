package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.oneport.protocol.json.JsonReader.Kind;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Base64;

/** Turns JSON scalars and map keys into wire bytes. */
final class ScalarDecoder {
  private static final byte[] TRUE = "true".getBytes(UTF_8);
  private static final byte[] FALSE = "false".getBytes(UTF_8);

  private ScalarDecoder() {}

  static void readField(FieldPlan field, JsonReader json, WireWriter wire) throws IOException {
    if (field.isNumeric()) {
      wire.numberField(field, readNumber(field, json));
    } else if (field.type == FieldDescriptor.Type.STRING) {
      json.readText("a string");
      wire.bytesField(field, json.text, json.textStart, json.textEnd);
    } else {
      ByteBuffer bytes = readBase64(json);
      wire.bytesField(
          field, bytes.array(), bytes.arrayOffset(), bytes.arrayOffset() + bytes.limit());
    }
  }

  /** Converts the object key that {@code json} has just read. */
  static void readMapKey(FieldPlan key, JsonReader json, WireWriter wire) {
    if (key.type == FieldDescriptor.Type.STRING) {
      wire.bytesField(key, json.text, json.textStart, json.textEnd);
    } else if (key.type != FieldDescriptor.Type.BOOL) {
      wire.numberField(key, json.textAsInteger(key.integerRange()));
    } else if (json.textEquals(TRUE) || json.textEquals(FALSE)) {
      wire.numberField(key, json.textEquals(TRUE) ? 1 : 0);
    } else {
      throw json.invalid("the key \"true\" or \"false\"");
    }
  }

  static long readNumber(FieldPlan field, JsonReader json) throws IOException {
    return switch (field.type) {
      case BOOL -> json.readBoolean() ? 1 : 0;
      case ENUM -> readEnum(field, json);
      case DOUBLE -> Double.doubleToRawLongBits(readFloating(json, false));
      case FLOAT -> Float.floatToRawIntBits((float) readFloating(json, true));
      default -> json.readInteger(field.integerRange());
    };
  }

  private static double readFloating(JsonReader json, boolean singlePrecision) throws IOException {
    json.readNumberText("a number");
    try {
      return NumberText.parseFloating(json.text, json.textStart, json.textEnd, singlePrecision);
    } catch (NumberFormatException e) {
      throw json.invalid("a number");
    } catch (ArithmeticException e) {
      throw json.invalid("a number that fits a " + (singlePrecision ? "float" : "double"));
    }
  }

  private static long readEnum(FieldPlan field, JsonReader json) throws IOException {
    EnumPlan type = field.enumType();
    Kind kind = json.peek();
    if (kind == Kind.NULL && type.isNullValue) {
      json.skipValue();
      return 0;
    }
    if (kind == Kind.STRING || kind == Kind.NUMBER) {
      json.readNumberText("an enum");
      Integer named = type.numbersByName.find(json);
      if (named != null) {
        return named;
      }
      if (JsonGrammar.number(json.text, json.textStart, json.textEnd) == json.textEnd) {
        long number = json.textAsInteger(IntegerRange.INT32);
        if (field.admits(number)) {
          return number;
        }
      }
      throw json.invalid("a value of " + type.fullName);
    }
    throw json.expected("a value of " + type.fullName);
  }

  /** Takes either alphabet, with or without padding. */
  private static ByteBuffer readBase64(JsonReader json) throws IOException {
    json.readText("a base64 string");
    Base64.Decoder decoder = Base64.getDecoder();
    for (int i = json.textStart; i < json.textEnd; i++) {
      byte digit = json.text[i];
      if (digit == '+' || digit == '/') {
        break;
      } else if (digit == '-' || digit == '_') {
        decoder = Base64.getUrlDecoder();
        break;
      }
    }
    try {
      return decoder.decode(
          ByteBuffer.wrap(json.text, json.textStart, json.textEnd - json.textStart));
    } catch (IllegalArgumentException e) {
      throw json.invalid("a base64 string");
    }
  }
}
