package dev.oneport.pages.internal.page;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;

/** Makes a request for people to edit, with an example in each field. */
final class SampleMessage {
  private static final int MAX_DEPTH = 3;

  /** Their JSON forms need a registered type, or a kind that is set. */
  private static final Set<String> WITHOUT_EXAMPLE =
      Set.of("google.protobuf.Any", "google.protobuf.Value");

  private SampleMessage() {}

  static Message of(Descriptor type) {
    return of(type, new ArrayDeque<>());
  }

  private static Message of(Descriptor type, Deque<Descriptor> outer) {
    DynamicMessage.Builder message = DynamicMessage.newBuilder(type);
    if (type.getFile().getPackage().equals("google.protobuf")) {
      return message.buildPartial();
    }
    outer.push(type);
    for (FieldDescriptor field : type.getFields()) {
      OneofDescriptor oneof = field.getRealContainingOneof();
      if ((oneof == null || !message.hasOneof(oneof)) && isShown(field, outer)) {
        if (field.isRepeated()) {
          message.addRepeatedField(field, example(field, outer));
        } else {
          message.setField(field, example(field, outer));
        }
      }
    }
    outer.pop();
    return message.buildPartial();
  }

  private static boolean isShown(FieldDescriptor field, Deque<Descriptor> outer) {
    if (field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
      return true;
    }
    Descriptor type = field.getMessageType();
    if (field.isMapField() && !isShown(type.findFieldByNumber(2), outer)) {
      return false;
    }
    boolean needed = field.isRequired() || field.getContainingType().getOptions().getMapEntry();
    return !outer.contains(type)
        && !WITHOUT_EXAMPLE.contains(type.getFullName())
        && (needed || outer.size() < MAX_DEPTH);
  }

  private static Object example(FieldDescriptor field, Deque<Descriptor> outer) {
    return switch (field.getJavaType()) {
      case INT -> 1;
      case LONG -> 1L;
      case FLOAT -> 1.5f;
      case DOUBLE -> 1.5;
      case BOOLEAN -> true;
      case STRING -> "hello";
      case BYTE_STRING -> ByteString.copyFromUtf8("hello");
      case ENUM -> {
        // The first value usually means "unspecified", which JSON leaves out.
        List<EnumValueDescriptor> values = field.getEnumType().getValues();
        yield values.get(Math.min(1, values.size() - 1));
      }
      case MESSAGE -> of(field.getMessageType(), outer);
    };
  }
}
