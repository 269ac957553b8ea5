package dev.oneport.pages.internal.page;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.TextFormat;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a service, message or enum as in a .proto file, which protobuf-java cannot. */
final class ProtoText {
  private ProtoText() {}

  static String keyword(GenericDescriptor definition) {
    if (definition instanceof ServiceDescriptor) {
      return "service";
    }
    return definition instanceof Descriptor ? "message" : "enum";
  }

  /** Returns a field's message or enum, or null for a scalar. */
  static @Nullable GenericDescriptor namedTypeOf(FieldDescriptor field) {
    return switch (field.getJavaType()) {
      case MESSAGE -> field.getMessageType();
      case ENUM -> field.getEnumType();
      default -> null;
    };
  }

  static String of(GenericDescriptor definition) {
    Stream<String> members;
    if (definition instanceof ServiceDescriptor service) {
      members = service.getMethods().stream().map(ProtoText::method);
    } else if (definition instanceof Descriptor message) {
      members = members(message);
    } else {
      members =
          ((EnumDescriptor) definition)
              .getValues().stream().map(value -> value.getName() + " = " + value.getNumber() + ";");
    }
    return braced(keyword(definition) + " " + definition.getName(), members);
  }

  private static String braced(String head, Stream<String> members) {
    return members
        .map(member -> member.indent(2))
        .collect(Collectors.joining("", head + " {\n", "}\n"));
  }

  private static String method(MethodDescriptor method) {
    return "rpc "
        + method.getName()
        + (method.isClientStreaming() ? "(stream ." : "(.")
        + method.getInputType().getFullName()
        + (method.isServerStreaming() ? ") returns (stream ." : ") returns (.")
        + method.getOutputType().getFullName()
        + ");";
  }

  private static Stream<String> members(Descriptor message) {
    List<String> members = new ArrayList<>();
    message.getNestedTypes().stream()
        .filter(nested -> !nested.getOptions().getMapEntry())
        .forEach(nested -> members.add(of(nested)));
    message.getEnumTypes().forEach(nested -> members.add(of(nested)));
    for (FieldDescriptor field : message.getFields()) {
      OneofDescriptor oneof = field.getRealContainingOneof();
      if (oneof == null) {
        members.add(label(field) + declaration(field));
      } else if (oneof.getField(0).equals(field)) {
        Stream<String> choices = oneof.getFields().stream().map(ProtoText::declaration);
        members.add(braced("oneof " + oneof.getName(), choices));
      }
    }
    return members.stream();
  }

  private static String label(FieldDescriptor field) {
    if (field.isRepeated()) {
      return field.isMapField() ? "" : "repeated ";
    }
    if (field.isRequired()) {
      return "required ";
    }
    String syntax = field.getFile().toProto().getSyntax();
    boolean proto2 = syntax.isEmpty() || syntax.equals("proto2");
    return proto2 || field.toProto().getProto3Optional() ? "optional " : "";
  }

  private static String declaration(FieldDescriptor field) {
    String given = field.toProto().getDefaultValue();
    String initial =
        switch (field.getJavaType()) {
          case STRING -> '"' + TextFormat.escapeBytes(ByteString.copyFromUtf8(given)) + '"';
          case BYTE_STRING -> '"' + given + '"';
          default -> given;
        };
    return type(field)
        + " "
        + field.getName()
        + " = "
        + field.getNumber()
        + (field.hasDefaultValue() ? " [default = " + initial + "];" : ";");
  }

  private static String type(FieldDescriptor field) {
    if (field.isMapField()) {
      List<FieldDescriptor> entry = field.getMessageType().getFields();
      return "map<" + type(entry.get(0)) + ", " + type(entry.get(1)) + ">";
    }
    GenericDescriptor named = namedTypeOf(field);
    return named != null
        ? "." + named.getFullName()
        : field.getType().name().toLowerCase(Locale.ROOT);
  }
}
