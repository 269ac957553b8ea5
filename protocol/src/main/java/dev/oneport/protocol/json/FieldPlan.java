package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor.JavaType;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.WireFormat;
import dev.oneport.protocol.json.internal.JsonWriter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What both directions need to know about a field, in any style. Immutable once {@link Plans} has
 * linked it.
 *
 * <p>A numeric value travels as a long: the integer itself, 0 or 1, or a float's raw bits.
 */
final class FieldPlan {
  static final int NO_ONEOF = -1;

  /** brpc's way to put any character into a key: {@code a_Z045_b} is {@code a-b}. */
  private static final Pattern BRPC_ESCAPE = Pattern.compile("_Z(0[0-9]{2}|1[01][0-9]|12[0-7])_");

  final FieldDescriptor descriptor;
  final String name;
  final int index; // In MessagePlan.fields.
  final FieldDescriptor.Type type;
  final int wireType; // Of one value, unpacked.
  final int tag;
  final int oneof;
  final boolean isRepeated;
  final boolean isPacked;
  final boolean isMap;
  final boolean isMessage;
  final boolean isRequired;
  final boolean isClosedEnum;

  /** Whether a zero that was set differs from an unset field. */
  final boolean hasPresence;

  /** Whether JSON's null is one of its values, rather than a way to say "unset". */
  final boolean holdsNull;

  /** Whether it is a map, or a list of string keys and values that brpc treats as one. */
  final boolean readsAsMap;

  final String declaredKey;
  final String lowerCamelKey;
  final long defaultNumber;
  final byte[] defaultBytes;

  private final byte[] encodedDeclaredKey;
  private final byte[] encodedLowerCamelKey;
  private final @Nullable EnumPlan enumType;
  private @Nullable MessagePlan messageType;

  FieldPlan(FieldDescriptor field, int index, boolean hasUniqueName, @Nullable EnumPlan enumType) {
    this.descriptor = field;
    this.index = index;
    this.enumType = enumType;
    name = field.isExtension() ? "[" + field.getFullName() + "]" : field.getName();
    type = field.getType();
    wireType = field.getLiteType().getWireType();
    tag = (field.getNumber() << 3) | wireType;
    OneofDescriptor containingOneof = field.getRealContainingOneof();
    oneof = containingOneof == null ? NO_ONEOF : containingOneof.getIndex();
    isRepeated = field.isRepeated();
    isPacked = field.isPacked();
    isMap = field.isMapField();
    isMessage = field.getJavaType() == JavaType.MESSAGE;
    isRequired = field.isRequired();
    isClosedEnum = enumType != null && field.legacyEnumFieldTreatedAsClosed();
    hasPresence = field.hasPresence() || field.getContainingType().getOptions().getMapEntry();
    holdsNull =
        isMessage
            ? JsonForm.of(field.getMessageType()) == JsonForm.VALUE
            : enumType != null && enumType.isNullValue;
    readsAsMap =
        isMap
            || (isRepeated
                && type == FieldDescriptor.Type.MESSAGE
                && isPair(field.getMessageType()));

    declaredKey = hasUniqueName ? decodeBrpcEscapes(field.getName()) : name;
    lowerCamelKey = field.isExtension() ? name : field.getJsonName();
    encodedDeclaredKey = encodeKey(declaredKey);
    encodedLowerCamelKey = encodeKey(lowerCamelKey);

    Object unset = isMessage || isRepeated ? 0 : field.getDefaultValue();
    defaultNumber = toNumber(unset);
    defaultBytes =
        unset instanceof ByteString bytes ? bytes.toByteArray() : unset.toString().getBytes(UTF_8);
  }

  void link(MessagePlan plan) {
    messageType = plan;
  }

  MessagePlan messageType() {
    return requireNonNull(messageType);
  }

  EnumPlan enumType() {
    return requireNonNull(enumType);
  }

  /** The key with its quotes and colon. */
  byte[] encodedKey(JsonStyle style) {
    return style.lowerCamelNames() ? encodedLowerCamelKey : encodedDeclaredKey;
  }

  int tagAs(int otherWireType) {
    return (tag & ~7) | otherWireType;
  }

  boolean isNumeric() {
    return !isMessage && wireType != WireFormat.WIRETYPE_LENGTH_DELIMITED;
  }

  /** Whether protobuf would keep this number in the field rather than among the unknown ones. */
  boolean admits(long number) {
    return !isClosedEnum || enumType().quotedName((int) number) != null;
  }

  IntegerRange integerRange() {
    return switch (type) {
      case INT64, SINT64, SFIXED64 -> IntegerRange.INT64;
      case UINT64, FIXED64 -> IntegerRange.UINT64;
      case UINT32, FIXED32 -> IntegerRange.UINT32;
      default -> IntegerRange.INT32;
    };
  }

  private long toNumber(Object value) {
    if (value instanceof Double number) {
      return Double.doubleToRawLongBits(number);
    } else if (value instanceof Float number) {
      return Float.floatToRawIntBits(number);
    } else if (value instanceof Integer number && integerRange() == IntegerRange.UINT32) {
      return Integer.toUnsignedLong(number);
    } else if (value instanceof Number number) {
      return number.longValue();
    } else if (value instanceof EnumValueDescriptor constant) {
      return constant.getNumber();
    }
    return value.equals(true) ? 1 : 0;
  }

  private static boolean isPair(Descriptor entry) {
    FieldDescriptor key = entry.findFieldByNumber(1);
    FieldDescriptor value = entry.findFieldByNumber(2);
    return entry.getFields().size() == 2
        && isSingular(key, "key")
        && isSingular(value, "value")
        && key.getType() == FieldDescriptor.Type.STRING;
  }

  private static boolean isSingular(@Nullable FieldDescriptor field, String name) {
    return field != null && !field.isRepeated() && field.getName().equals(name);
  }

  private static String decodeBrpcEscapes(String name) {
    return BRPC_ESCAPE
        .matcher(name)
        .replaceAll(
            code -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(code.group(1)))));
  }

  private static byte[] encodeKey(String key) {
    ByteBuf encoded = Unpooled.buffer();
    try {
      new JsonWriter(encoded, key.length()).string(key);
      return ByteBufUtil.getBytes(encoded.writeByte(':'));
    } finally {
      encoded.release();
    }
  }
}
