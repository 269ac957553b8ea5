package dev.oneport.restful.internal.binding;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Resolves the field names in a rule at start-up, or throws {@link IllegalArgumentException}. */
final class RuleFields {
  private RuleFields() {}

  /** Resolves {@code body} or {@code response_body}, whichever {@code setting} says. */
  static FieldDescriptor topLevel(Descriptor type, String name, String setting) {
    if (name.contains(".")) {
      throw new IllegalArgumentException(
          setting + " \"" + name + "\" is a nested field; name a top-level one");
    }
    return field(type, name, setting);
  }

  /** Resolves a path variable to the fields that lead to it, itself last. */
  static List<FieldPlan> variable(Descriptor request, Map<String, FieldPlan> fields, String name) {
    String subject = "variable {" + name + "}";
    List<FieldPlan> path = new ArrayList<>();
    Descriptor type = request;
    Map<String, FieldPlan> scope = fields;
    String[] steps = name.split("\\.", -1);
    for (int i = 0; i < steps.length; i++) {
      FieldDescriptor field = field(type, steps[i], subject);
      FieldPlan plan = requireNonNull(scope.get(field.getName()));
      path.add(plan);
      boolean isLast = i == steps.length - 1;
      if (field.isRepeated() || plan.isScalar() != isLast) {
        throw new IllegalArgumentException(
            subject
                + " cannot be set, as "
                + field.getName()
                + (field.isRepeated() ? " is repeated" : isLast ? " is a message" : " is a scalar")
                + "; name a singular scalar or enum, inside singular messages if any");
      }
      if (!isLast) {
        type = field.getMessageType();
        scope = plan.children();
      }
    }
    return List.copyOf(path);
  }

  /** Checks that setting one of these field paths cannot clear another. */
  static void checkOneofs(List<List<FieldPlan>> paths) {
    for (int i = 0; i < paths.size(); i++) {
      for (List<FieldPlan> earlier : paths.subList(0, i)) {
        checkWhereTheyPart(earlier, paths.get(i));
      }
    }
  }

  private static void checkWhereTheyPart(List<FieldPlan> a, List<FieldPlan> b) {
    for (int i = 0; i < Math.min(a.size(), b.size()); i++) {
      FieldDescriptor first = a.get(i).field();
      FieldDescriptor second = b.get(i).field();
      if (!first.equals(second)) {
        OneofDescriptor oneof = first.getRealContainingOneof();
        if (oneof != null && oneof.equals(second.getRealContainingOneof())) {
          throw new IllegalArgumentException(
              "it sets both "
                  + first.getName()
                  + " and "
                  + second.getName()
                  + ", which are in the same oneof; give each a rule of its own");
        }
        return;
      }
    }
  }

  private static FieldDescriptor field(Descriptor type, String name, String subject) {
    FieldDescriptor field = type.findFieldByName(name);
    if (field == null) {
      throw new IllegalArgumentException(
          subject
              + " names the unknown field \""
              + name
              + "\"; the fields of "
              + type.getFullName()
              + " are "
              + type.getFields().stream()
                  .map(FieldDescriptor::getName)
                  .collect(Collectors.joining(", ", "[", "]")));
    }
    return field;
  }
}
