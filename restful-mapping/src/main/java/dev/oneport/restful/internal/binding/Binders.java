package dev.oneport.restful.internal.binding;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import dev.oneport.restful.HttpRule;
import java.util.HashMap;
import java.util.Map;

/**
 * Where binding starts: makes a server's binders, which share one plan per message type. Use it on
 * one thread at start-up; the binders themselves are thread-safe.
 *
 * <pre>{@code
 * Binders binders = new Binders(jsonParser, false, 100);
 * RouteTable.Builder<RuleBinder> routes = RouteTable.builder();
 * for (HttpRule rule : HttpRuleOptions.read(method)) {
 *   RuleBinder binder = binders.forRule(method, rule);
 *   routes.add(rule.method(), binder.template(), binder, "method " + method.getFullName());
 * }
 * }</pre>
 */
public final class Binders {
  /** Reads the JSON text that a query or form gives for a Struct, Value or ListValue. */
  @FunctionalInterface
  public interface JsonParser {
    /**
     * Fills an empty builder, which may be a dynamic one. Called from any thread.
     *
     * @throws dev.oneport.restful.internal.BindingException for bad text; the key is added to the
     *     message. Other exceptions pass through as they are.
     */
    void merge(String json, Message.Builder target);
  }

  private final JsonParser json;
  private final boolean strictQuery;
  private final int maxDepth;
  private final Map<Descriptor, Map<String, FieldPlan>> plans = new HashMap<>();

  /**
   * Sets the options of all binders to be made.
   *
   * @param strictQuery whether an unknown query key is refused rather than ignored
   * @param maxDepth the most field names in one key, which bounds recursive messages
   */
  public Binders(JsonParser json, boolean strictQuery, int maxDepth) {
    if (maxDepth < 1) {
      throw new IllegalArgumentException("maxDepth must be at least 1, got " + maxDepth);
    }
    this.json = json;
    this.strictQuery = strictQuery;
    this.maxDepth = maxDepth;
  }

  /** Returns a binder for URLs that have no rule, such as {@code /Service/Method?key=value}. */
  public MessageBinder forMessage(Descriptor type) {
    return new MessageBinder(type, fieldsOf(type), strictQuery, maxDepth);
  }

  /**
   * Checks a rule's template, variables, {@code body} and {@code response_body} against a method.
   *
   * @throws IllegalArgumentException naming the rule and the method, and saying what to change
   */
  public RuleBinder forRule(MethodDescriptor method, HttpRule rule) {
    try {
      return new RuleBinder(method, rule, this::forMessage);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "Bad HTTP rule \""
              + rule
              + "\" on method "
              + method.getFullName()
              + ": "
              + e.getMessage(),
          e);
    }
  }

  private Map<String, FieldPlan> fieldsOf(Descriptor type) {
    Map<String, FieldPlan> byName = plans.get(type);
    if (byName == null) {
      byName = new HashMap<>();
      plans.put(type, byName); // Before it is filled, as a type may contain itself.
      for (FieldDescriptor field : type.getFields()) {
        FieldPlan plan = FieldPlan.of(field, json, this::fieldsOf);
        byName.put(field.getName(), plan);
        byName.putIfAbsent(field.getJsonName(), plan); // A proto name wins a clash.
      }
    }
    return byName;
  }
}
