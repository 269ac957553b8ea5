package dev.oneport.protocol.json;

import com.google.protobuf.Descriptors.Descriptor;

/** How a message type looks in JSON: an object of its fields, or a well-known type's own form. */
enum JsonForm {
  FIELDS,
  ANY,
  TIMESTAMP,
  DURATION,
  FIELD_MASK,
  VALUE,
  /** The bare value of its one field: the wrappers, Struct and ListValue. */
  ONLY_FIELD;

  /** Goes by name, so that it also knows the types of descriptors that were built at run time. */
  static JsonForm of(Descriptor type) {
    if (!type.getFile().getPackage().equals("google.protobuf")
        || type.getContainingType() != null) {
      return FIELDS;
    }
    return switch (type.getName()) {
      case "Any" -> ANY;
      case "Timestamp" -> TIMESTAMP;
      case "Duration" -> DURATION;
      case "FieldMask" -> FIELD_MASK;
      case "Value" -> VALUE;
      case "Struct", "ListValue", "BoolValue", "StringValue", "BytesValue" -> ONLY_FIELD;
      case "Int32Value", "UInt32Value", "Int64Value", "UInt64Value" -> ONLY_FIELD;
      case "FloatValue", "DoubleValue" -> ONLY_FIELD;
      default -> FIELDS;
    };
  }
}
