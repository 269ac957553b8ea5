package dev.oneport.protocol.json;

import com.google.protobuf.Any;
import com.google.protobuf.BoolValue;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Duration;
import com.google.protobuf.Empty;
import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.FieldMask;
import com.google.protobuf.Struct;
import com.google.protobuf.Timestamp;
import com.google.protobuf.TypeRegistry;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;

/** Makes and keeps the plans of message types. Thread-safe; only a new type takes the lock. */
final class Plans {
  /** One type stands for its whole file. */
  private static final TypeRegistry WELL_KNOWN_TYPES =
      TypeRegistry.newBuilder()
          .add(
              List.of(
                  Any.getDescriptor(),
                  BoolValue.getDescriptor(),
                  Duration.getDescriptor(),
                  Empty.getDescriptor(),
                  FieldMask.getDescriptor(),
                  Struct.getDescriptor(),
                  Timestamp.getDescriptor()))
          .build();

  final ExtensionRegistry extensions;
  private final TypeRegistry types;
  private final Map<Descriptor, MessagePlan> messages = new ConcurrentHashMap<>();
  private final Map<EnumDescriptor, EnumPlan> enums = new HashMap<>(); // Guarded by this.

  Plans(TypeRegistry types, ExtensionRegistry extensions) {
    this.types = types;
    this.extensions = extensions;
  }

  MessagePlan of(Descriptor type) {
    MessagePlan plan = messages.get(type);
    return plan != null ? plan : planReachableTypes(type);
  }

  /** Returns the plan for what an Any holds. */
  MessagePlan ofTypeUrl(String url) {
    int slash = url.lastIndexOf('/');
    if (slash < 0) {
      throw new Fault("expected a type URL such as type.googleapis.com/pkg.Type, but it has no /");
    }
    String name = url.substring(slash + 1);
    Descriptor type = types.find(name);
    if (type == null) {
      type = WELL_KNOWN_TYPES.find(name);
    }
    if (type == null) {
      throw new Fault("the type " + Fault.quote(name) + " is not in the codec's type registry");
    }
    return of(type);
  }

  /** Types can refer to each other, so none is published until all are linked. */
  private synchronized MessagePlan planReachableTypes(Descriptor root) {
    Map<Descriptor, MessagePlan> fresh = new HashMap<>();
    Queue<MessagePlan> unlinked = new ArrayDeque<>();
    MessagePlan rootPlan = findOrPlan(root, fresh, unlinked);
    while (!unlinked.isEmpty()) {
      for (FieldPlan field : unlinked.remove().fields) {
        if (field.isMessage) {
          field.link(findOrPlan(field.descriptor.getMessageType(), fresh, unlinked));
        }
      }
    }
    messages.putAll(fresh);
    return rootPlan;
  }

  private MessagePlan findOrPlan(
      Descriptor type, Map<Descriptor, MessagePlan> fresh, Queue<MessagePlan> unlinked) {
    MessagePlan plan = messages.getOrDefault(type, fresh.get(type));
    if (plan == null) {
      plan = new MessagePlan(type, planFields(type));
      fresh.put(type, plan);
      unlinked.add(plan);
    }
    return plan;
  }

  private FieldPlan[] planFields(Descriptor type) {
    List<FieldDescriptor> fields = new ArrayList<>(type.getFields());
    if (type.isExtendable()) {
      extensions.getAllImmutableExtensionsByExtendedType(type.getFullName()).stream()
          .map(extension -> extension.descriptor)
          .filter(extension -> extension.getContainingType().equals(type))
          .forEach(fields::add);
    }
    fields.sort(Comparator.comparingInt(FieldDescriptor::getNumber));
    Map<String, Integer> nameCounts = new HashMap<>();
    fields.forEach(field -> nameCounts.merge(field.getName(), 1, Integer::sum));

    FieldPlan[] plans = new FieldPlan[fields.size()];
    for (int i = 0; i < plans.length; i++) {
      FieldDescriptor field = fields.get(i);
      EnumPlan enumType =
          field.getType() == FieldDescriptor.Type.ENUM
              ? enums.computeIfAbsent(field.getEnumType(), EnumPlan::new)
              : null;
      plans[i] =
          new FieldPlan(field, i, nameCounts.getOrDefault(field.getName(), 0) == 1, enumType);
    }
    return plans;
  }
}
