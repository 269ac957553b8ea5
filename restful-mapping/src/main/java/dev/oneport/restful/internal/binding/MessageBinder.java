package dev.oneport.restful.internal.binding;

import static dev.oneport.restful.internal.BindingException.quote;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Message;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.QueryString;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Fills messages of one type from a query or a form. Get one from {@link Binders#forMessage}.
 * Immutable and thread-safe.
 *
 * <p>A key is a dotted path of proto or JSON field names. A repeated field repeats its key, and a
 * map is written {@code field[key]=value}. Text is raw: not yet decoded, one char per wire byte.
 * Every fault is a {@link BindingException} that names the key; drop the builder after one.
 */
public final class MessageBinder {
  private final Descriptor type;
  private final Map<String, FieldPlan> fields;
  private final boolean strictQuery;
  private final int maxDepth;

  MessageBinder(Descriptor type, Map<String, FieldPlan> fields, boolean strictQuery, int maxDepth) {
    this.type = type;
    this.fields = fields;
    this.strictQuery = strictQuery;
    this.maxDepth = maxDepth;
  }

  /** Applies a query. Unknown keys are ignored, unless the strict switch is on. */
  public void bindQuery(String rawQuery, Message.Builder target) {
    bindQuery(rawQuery, target, List.of());
  }

  /** Applies an {@code application/x-www-form-urlencoded} body. Unknown keys are refused. */
  public void bindForm(String rawForm, Message.Builder target) {
    bind(rawForm, target, "Form field ", /* strict= */ true, List.of());
  }

  /** Applies a query, but for keys that would change one of the {@code taken} field paths. */
  void bindQuery(String rawQuery, Message.Builder target, List<List<FieldPlan>> taken) {
    bind(rawQuery, target, "Query parameter ", strictQuery, taken);
  }

  Map<String, FieldPlan> fields() {
    return fields;
  }

  private void bind(
      String raw,
      Message.Builder target,
      String source,
      boolean strict,
      List<List<FieldPlan>> taken) {
    if (raw.isEmpty()) {
      return;
    }
    OpenMessage message = new OpenMessage(target);
    QueryString.forEach(
        raw,
        (key, value) -> {
          try {
            bindPair(key, value, message, strict, taken);
          } catch (BindingException e) {
            throw new BindingException(source + quote(key) + ": " + e.getMessage());
          }
        });
    message.close();
  }

  private void bindPair(
      String key, String value, OpenMessage top, boolean strict, List<List<FieldPlan>> taken) {
    // Resolve the whole key first, so that an unknown one leaves no empty messages behind.
    List<FieldPlan> path = new ArrayList<>(4);
    int end = resolve(key, path);
    if (overlapsAny(path, taken, end == key.length())) {
      return;
    }
    if (end < 0) {
      if (strict) {
        Descriptor scope = path.isEmpty() ? type : last(path).field().getMessageType();
        throw new BindingException(scope.getName() + " has no such field");
      }
      return;
    }
    OpenMessage message = top;
    for (int i = 0; i < path.size() - 1; i++) {
      message = message.child(path.get(i));
    }
    assign(message, last(path), key.substring(end), value);
  }

  /**
   * Adds the fields that {@code key} names to {@code path}, as far as singular messages lead.
   * Returns where the last name ends, or -1 on meeting an unknown one.
   */
  private int resolve(String key, List<FieldPlan> path) {
    Map<String, FieldPlan> scope = fields;
    int start = 0;
    while (true) {
      int end = start;
      while (end < key.length() && key.charAt(end) != '.' && key.charAt(end) != '[') {
        end++;
      }
      FieldPlan plan = scope.get(key.substring(start, end));
      if (plan == null) {
        return -1;
      }
      if (path.size() == maxDepth) {
        throw new BindingException("it is deeper than the nesting limit of " + maxDepth);
      }
      path.add(plan);
      if (!key.startsWith(".", end) || !plan.isSingularMessage()) {
        return end;
      }
      scope = plan.children();
      start = end + 1;
    }
  }

  /** Returns whether a path is at or under a taken one, or would replace a message around one. */
  private static boolean overlapsAny(
      List<FieldPlan> path, List<List<FieldPlan>> taken, boolean wholeKey) {
    for (List<FieldPlan> other : taken) {
      int shared = Math.min(path.size(), other.size());
      if (path.subList(0, shared).equals(other.subList(0, shared))
          && (shared == other.size() || (wholeKey && last(path).takesText()))) {
        return true;
      }
    }
    return false;
  }

  /** Sets a field; {@code rest} is what follows its name in the key. */
  private static void assign(OpenMessage message, FieldPlan plan, String rest, String value) {
    String name = plan.field().getName();
    if (plan.field().isMapField()) {
      if (!rest.startsWith("[") || !rest.endsWith("]")) {
        throw new BindingException("field " + name + " is a map; write " + name + "[KEY]=VALUE");
      }
      message.put(plan, rest.substring(1, rest.length() - 1), value);
    } else if (rest.isEmpty()) {
      message.set(plan, value);
    } else if (plan.field().isRepeated()) {
      throw new BindingException(
          "field " + name + " is a list, which a key cannot reach into; repeat the plain key");
    } else {
      throw new BindingException(
          "field " + name + (rest.startsWith("[") ? " is not a map" : " is not a message"));
    }
  }

  private static FieldPlan last(List<FieldPlan> path) {
    return path.get(path.size() - 1);
  }
}
