package dev.oneport.http.internal.openapi;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.oneport.http.internal.media.JsonBodies;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The JSON Schemas of messages and fields, as one style writes them. Confined. */
final class Schemas {
  private static final String WELL_KNOWN = "google.protobuf.";

  private final JsonBodies json;
  private final String suffix;
  private final Node components;

  /** Types that have been referred to and not yet described. A queue, as graphs can be deep. */
  private final Deque<Descriptor> pending = new ArrayDeque<>();

  /** Each named type is added to {@code components} under its full name and {@code suffix}. */
  Schemas(JsonBodies json, String suffix, Node components) {
    this.json = json;
    this.suffix = suffix;
    this.components = components;
  }

  /** Returns the key that the style gives a field. */
  String key(FieldDescriptor field) {
    return json.parts().key(field);
  }

  /** Returns the schema of all that a field holds. */
  Node of(FieldDescriptor field) {
    if (!field.isRepeated()) {
      return ofOne(field);
    }
    return json.parts().writesAsObject(field)
        ? Node.type("object")
            .with("additionalProperties", ofOne(field.getMessageType().findFieldByNumber(2)))
        : Node.type("array").with("items", ofOne(field));
  }

  /** Returns the schema of a message, which for most is a reference. */
  Node of(Descriptor type) {
    Node special = wellKnown(type);
    if (special != null) {
      return special;
    }
    String name = type.getFullName() + suffix;
    if (components.get(name) == null) {
      components.with(name, Node.type("object"));
      pending.add(type);
    }
    return reference(name);
  }

  /** Returns whether a query can give a value of this type as one text. */
  static boolean isText(Descriptor type) {
    String name = type.getFullName();
    return name.startsWith(WELL_KNOWN)
        && (isWrapper(type)
            || List.of("Timestamp", "Duration", "FieldMask").contains(type.getName()));
  }

  /** Describes the types that have been referred to, and those that they refer to. */
  void finish() {
    for (Descriptor type = pending.poll(); type != null; type = pending.poll()) {
      Node properties = new Node();
      for (FieldDescriptor field : type.getFields()) {
        properties.with(
            key(field), of(field).withAny("deprecated", field.getOptions().getDeprecated()));
      }
      components
          .child(type.getFullName() + suffix)
          .withAny("description", describeOneofs(type))
          .withAny("properties", properties)
          .withAny(
              "required",
              type.getFields().stream()
                  .filter(FieldDescriptor::isRequired)
                  .map(this::key)
                  .toList());
    }
  }

  private String describeOneofs(Descriptor type) {
    return type.getRealOneofs().stream()
        .map(oneof -> oneof.getFields().stream().map(this::key).collect(Collectors.joining(", ")))
        .map(keys -> "At most one of " + keys + " is set.")
        .collect(Collectors.joining(" "));
  }

  private Node ofOne(FieldDescriptor field) {
    return switch (field.getType()) {
      case BOOL -> Node.type("boolean");
      case STRING -> Node.type("string");
      case BYTES -> Node.type("string").with("format", "byte");
      case INT32, SINT32, SFIXED32 -> Node.type("integer").with("format", "int32");
      case UINT32, FIXED32 -> Node.type("integer").with("format", "int64").with("minimum", 0);
      case INT64, SINT64, SFIXED64 -> longInteger("int64");
      case UINT64, FIXED64 -> longInteger("uint64");
      case FLOAT -> floating("float");
      case DOUBLE -> floating("double");
      case ENUM -> of(field.getEnumType());
      case MESSAGE, GROUP -> of(field.getMessageType());
    };
  }

  private Node longInteger(String format) {
    return Node.type(json.style().int64AsStrings() ? "string" : "integer").with("format", format);
  }

  private static Node floating(String format) {
    // A union of the two would cost every generated client its plain number type.
    return Node.type("number")
        .with("format", format)
        .with("description", "NaN, Infinity and -Infinity travel as strings.");
  }

  private Node of(EnumDescriptor type) {
    if (type.getFullName().equals(WELL_KNOWN + "NullValue")) {
      return Node.type("null");
    }
    Stream<EnumValueDescriptor> values = type.getValues().stream();
    String name = type.getFullName() + suffix;
    components.with(
        name,
        json.style().enumsAsNumbers()
            ? Node.type("integer")
                .with("enum", values.map(EnumValueDescriptor::getNumber).distinct().toList())
            : Node.type("string").with("enum", values.map(EnumValueDescriptor::getName).toList()));
    return reference(name);
  }

  private @Nullable Node wellKnown(Descriptor type) {
    if (!type.getFullName().equals(WELL_KNOWN + type.getName())) {
      return null;
    }
    return switch (type.getName()) {
      case "Timestamp" -> Node.type("string").with("format", "date-time");
      case "Duration" -> Node.type("string").with("pattern", "^-?[0-9]+(\\.[0-9]{1,9})?s$");
      case "FieldMask" -> Node.type("string").with("format", "field-mask");
      case "Struct" -> Node.type("object").with("additionalProperties", true);
      case "ListValue" -> Node.type("array").with("items", new Node());
      case "Value" -> new Node();
      case "Any" -> any();
      default -> isWrapper(type) ? ofOne(type.findFieldByNumber(1)) : null;
    };
  }

  static Node any() {
    return Node.type("object")
        .with("properties", Node.of("@type", Node.type("string")))
        .with("additionalProperties", true);
  }

  private static boolean isWrapper(Descriptor type) {
    return type.getFile().getName().equals("google/protobuf/wrappers.proto");
  }

  static Node reference(String name) {
    return Node.of("$ref", "#/components/schemas/" + name);
  }
}
