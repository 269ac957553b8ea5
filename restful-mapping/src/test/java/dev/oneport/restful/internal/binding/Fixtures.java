package dev.oneport.restful.internal.binding;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import dev.oneport.restful.internal.BindingException;
import java.util.ArrayList;
import java.util.List;

/** Stands in for the JSON codec, with protobuf's own. */
final class Fixtures {
  private Fixtures() {}

  static Binders binders(boolean strictQuery) {
    return new Binders(Fixtures::mergeJson, strictQuery, 100);
  }

  static void mergeJson(String json, Message.Builder target) {
    try {
      JsonFormat.parser().merge(json, target);
    } catch (InvalidProtocolBufferException e) {
      throw new BindingException("bad JSON");
    }
  }

  /** Returns an empty generated builder and an empty dynamic one. */
  static List<Message.Builder> builders(Message prototype) {
    Descriptor type = prototype.getDescriptorForType();
    return List.of(prototype.newBuilderForType(), DynamicMessage.newBuilder(type));
  }

  static String print(Message message) {
    return TextFormat.printer().emittingSingleLine(true).printToString(message).strip();
  }

  static List<List<String>> keyPaths(String json) {
    Value.Builder value = Value.newBuilder();
    mergeJson(json, value);
    List<List<String>> paths = new ArrayList<>();
    addKeyPaths(value.build(), List.of(), paths);
    return paths;
  }

  private static void addKeyPaths(Value value, List<String> keys, List<List<String>> paths) {
    if (value.getStructValue().getFieldsCount() == 0) {
      paths.add(keys);
    }
    value
        .getStructValue()
        .getFieldsMap()
        .forEach(
            (key, child) -> {
              List<String> longer = new ArrayList<>(keys);
              longer.add(key);
              addKeyPaths(child, longer, paths);
            });
  }
}
