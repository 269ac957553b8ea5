package dev.oneport.restful.internal.binding;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.Message;
import dev.oneport.restful.internal.BindingException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * A message that one query or form is filling, and what it has been given so far. Nested messages
 * stay open until {@link #close}, so each is built once however many keys lead into it.
 */
final class OpenMessage {
  // Only a recursive type has this many, and each costs far more memory than its name in a key.
  private static final int MAX_NESTED_MESSAGES = 10_000;

  private final Message.Builder builder;
  private final int[] nestedCount; // Shared by all messages under one top.
  private final Set<FieldPlan> given = new HashSet<>();
  private final Map<FieldPlan, Set<Object>> givenMapKeys = new HashMap<>();
  private final Map<FieldPlan, OpenMessage> children = new HashMap<>();

  OpenMessage(Message.Builder builder) {
    this(builder, new int[1]);
  }

  private OpenMessage(Message.Builder builder, int[] nestedCount) {
    this.builder = builder;
    this.nestedCount = nestedCount;
  }

  OpenMessage child(FieldPlan plan) {
    OpenMessage child = children.get(plan);
    if (child == null) {
      claim(plan);
      if (++nestedCount[0] > MAX_NESTED_MESSAGES) {
        throw new BindingException(
            "the keys reach more than " + MAX_NESTED_MESSAGES + " messages; send a JSON body");
      }
      child = new OpenMessage(plan.open(builder), nestedCount);
      children.put(plan, child);
      if (plan.field().getRealContainingOneof() != null) {
        builder.setField(plan.field(), child.builder.buildPartial()); // Takes the oneof now.
      }
    }
    return child;
  }

  void set(FieldPlan plan, String text) {
    Object value = plan.parse(text, builder);
    if (plan.field().isRepeated()) {
      builder.addRepeatedField(plan.field(), value);
    } else {
      claim(plan);
      builder.setField(plan.field(), value);
    }
  }

  void put(FieldPlan map, String keyText, String valueText) {
    FieldPlan keyPlan = requireNonNull(map.children().get("key"));
    FieldPlan valuePlan = requireNonNull(map.children().get("value"));
    Message.Builder entry = builder.newBuilderForField(map.field());
    Object key = keyPlan.parse(keyText, entry);
    if (!givenMapKeys.computeIfAbsent(map, unused -> new HashSet<>()).add(key)) {
      throw new BindingException("this map key is given more than once");
    }
    entry.setField(keyPlan.field(), key);
    entry.setField(valuePlan.field(), valuePlan.parse(valueText, entry));
    builder.addRepeatedField(map.field(), entry.buildPartial());
  }

  /** Writes the nested messages into the builder. */
  void close() {
    children.forEach(
        (plan, child) -> {
          child.close();
          builder.setField(plan.field(), child.builder.buildPartial());
        });
  }

  private void claim(FieldPlan plan) {
    FieldDescriptor field = plan.field();
    if (!given.add(plan)) {
      throw new BindingException(
          "field " + field.getName() + " takes one value but is given more than once");
    }
    OneofDescriptor oneof = field.getRealContainingOneof();
    FieldDescriptor other = oneof == null ? null : builder.getOneofFieldDescriptor(oneof);
    if (other != null && !other.equals(field)) {
      throw new BindingException(
          "fields "
              + other.getName()
              + " and "
              + field.getName()
              + " are in the same oneof; give only one");
    }
  }
}
