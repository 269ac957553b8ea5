package dev.oneport.restful.internal.binding;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.restful.internal.BindingException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Derives a PATCH request's update mask from its body. Immutable. */
final class UpdateMask {
  // Each path repeats its ancestors' names, so a recursive type could far outgrow the body.
  private static final int MAX_PATHS = 10_000;

  private final FieldPlan body;
  private final FieldDescriptor mask;
  private final FieldDescriptor maskPaths;

  private UpdateMask(FieldPlan body, FieldDescriptor mask) {
    this.body = body;
    this.mask = mask;
    this.maskPaths = mask.getMessageType().findFieldByNumber(1);
  }

  /** Returns null unless the body has fields to list and the request exactly one mask for them. */
  static @Nullable UpdateMask plan(Descriptor request, FieldPlan body) {
    List<FieldDescriptor> masks =
        request.getFields().stream()
            .filter(field -> isSingularMessage(field))
            .filter(field -> field.getMessageType().getFullName().equals(WellKnownText.FIELD_MASK))
            .toList();
    boolean listable =
        descendsInto(body.field())
            && !body.field().getMessageType().getFullName().equals("google.api.HttpBody");
    return listable && masks.size() == 1 ? new UpdateMask(body, masks.get(0)) : null;
  }

  /** Returns the body as it is now; take it before path variables add to it. */
  Message bodyOf(Message.Builder request) {
    return (Message) request.getField(body.field());
  }

  /** Sets the mask from the JSON keys or else from {@code sent}, unless it is already set. */
  void fill(Message.Builder request, Message sent, @Nullable Iterable<List<String>> jsonKeyPaths) {
    if (request.hasField(mask)) {
      return;
    }
    Set<String> paths = new TreeSet<>();
    if (jsonKeyPaths == null) {
      addPopulated(sent, "", paths);
    } else {
      jsonKeyPaths.forEach(keys -> addKeyPath(keys, paths));
    }
    if (!paths.isEmpty()) {
      Message.Builder value = request.newBuilderForField(mask);
      paths.forEach(path -> value.addRepeatedField(maskPaths, path));
      request.setField(mask, value.buildPartial());
    }
  }

  private void addKeyPath(List<String> keys, Set<String> paths) {
    StringBuilder path = new StringBuilder();
    FieldPlan plan = body;
    for (int i = 0; i < keys.size() && descendsInto(plan.field()); i++) {
      plan = plan.children().get(keys.get(i));
      if (plan == null) {
        return;
      }
      path.append(i == 0 ? "" : ".").append(plan.field().getName());
    }
    if (!path.isEmpty()) {
      add(path.toString(), paths);
    }
  }

  /** Returns whether {@code message} had any field to list. */
  private boolean addPopulated(Message message, String prefix, Set<String> paths) {
    boolean any = false;
    for (Map.Entry<FieldDescriptor, Object> entry : message.getAllFields().entrySet()) {
      FieldDescriptor field = entry.getKey();
      if (!field.isExtension()) {
        any = true;
        String path = prefix + field.getName();
        if (!descendsInto(field) || !addPopulated((Message) entry.getValue(), path + ".", paths)) {
          add(path, paths);
        }
      }
    }
    return any;
  }

  private void add(String path, Set<String> paths) {
    if (paths.add(path) && paths.size() > MAX_PATHS) {
      throw new BindingException(
          "The body sets more than "
              + MAX_PATHS
              + " fields, too many to derive a mask from; give "
              + mask.getName()
              + " in the query");
    }
  }

  private static boolean descendsInto(FieldDescriptor field) {
    return isSingularMessage(field) && !WellKnownText.isWellKnown(field.getMessageType());
  }

  private static boolean isSingularMessage(FieldDescriptor field) {
    return field.getJavaType() == FieldDescriptor.JavaType.MESSAGE && !field.isRepeated();
  }
}
