package dev.oneport.restful.internal.binding;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import dev.oneport.restful.HttpRule;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.template.PathTemplate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One HttpRule, checked against its method, that builds the method's requests. Get one from {@link
 * Binders#forRule}. Immutable and thread-safe. For each call:
 *
 * <ol>
 *   <li>Make an empty builder of the method's input type, generated or dynamic.
 *   <li>If the rule {@link #readsBody} and the body is not empty, decode it into {@link
 *       #bodyField}, or into the whole builder if that is null. For a form, call {@link #bindForm}.
 *   <li>Call {@link #finish}.
 *   <li>Reply with the {@link #responseField} of the response, or all of it if that is null.
 * </ol>
 */
public final class RuleBinder {
  private final HttpRule rule;
  private final PathTemplate template;
  private final MessageBinder request;
  private final List<List<FieldPlan>> variables;
  private final List<List<FieldPlan>> notFromQuery;
  private final boolean bodyIsRequest;
  private final @Nullable FieldPlan body;
  private final @Nullable Descriptor bodyType;
  private final @Nullable MessageBinder form;
  private final @Nullable UpdateMask updateMask;
  private final @Nullable FieldDescriptor responseField;

  RuleBinder(MethodDescriptor method, HttpRule rule, Function<Descriptor, MessageBinder> binders) {
    Descriptor input = method.getInputType();
    MessageBinder inputBinder = binders.apply(input);
    this.rule = rule;
    template = PathTemplate.ofRule(rule.path());
    request = inputBinder;
    variables =
        template.variables().stream()
            .map(variable -> RuleFields.variable(input, inputBinder.fields(), variable.name()))
            .toList();
    if (rule.method().equals("GET") && !rule.body().isEmpty()) {
      throw new IllegalArgumentException("GET takes no body; remove body, or use another method");
    }
    bodyIsRequest = rule.body().equals("*");
    List<List<FieldPlan>> taken = new ArrayList<>(variables);
    if (bodyIsRequest || rule.body().isEmpty()) {
      body = null;
      bodyType = bodyIsRequest ? input : null;
    } else {
      FieldDescriptor field = RuleFields.topLevel(input, rule.body(), "body");
      body = requireNonNull(inputBinder.fields().get(field.getName()));
      bodyType = body.isSingularMessage() ? field.getMessageType() : null;
      taken.add(List.of(body));
    }
    RuleFields.checkOneofs(taken);
    notFromQuery = List.copyOf(taken);
    form = bodyType == null ? null : binders.apply(bodyType);
    updateMask =
        body != null && rule.method().equals("PATCH") ? UpdateMask.plan(input, body) : null;
    if (rule.responseBody().equals("*")) {
      throw new IllegalArgumentException(
          "response_body \"*\" is not a field; leave it out to send the whole response");
    }
    responseField =
        rule.responseBody().isEmpty()
            ? null
            : RuleFields.topLevel(method.getOutputType(), rule.responseBody(), "response_body");
  }

  /** Returns the rule that this was made from. */
  public HttpRule rule() {
    return rule;
  }

  /** Returns the rule's path, to add to a route table under {@code rule().method()}. */
  public PathTemplate template() {
    return template;
  }

  /** Returns the field that each of the template's variables fills, in order. */
  public List<FieldDescriptor> variableFields() {
    return variables.stream().map(path -> path.get(path.size() - 1).field()).toList();
  }

  /** Returns whether the body is read at all. If not, ignore any that is sent. */
  public boolean readsBody() {
    return bodyIsRequest || body != null;
  }

  /** Returns the top-level field, of any type, that the body fills; null for all or none. */
  public @Nullable FieldDescriptor bodyField() {
    return body == null ? null : body.field();
  }

  /**
   * Returns the type of the single message that the body fills, which may be {@code
   * google.api.HttpBody}. Null if the body is a scalar, list or map, which only JSON can carry
   * (answer 415 to other media types), or is not read.
   */
  public @Nullable Descriptor bodyType() {
    return bodyType;
  }

  /** Returns the top-level field of the response that is sent alone, or null to send it all. */
  public @Nullable FieldDescriptor responseField() {
    return responseField;
  }

  /** Returns whether {@link #finish} has a use for a JSON body's keys. */
  public boolean derivesUpdateMask() {
    return updateMask != null;
  }

  /**
   * Applies a form body, whose keys are relative to {@link #bodyType}, to the request's builder.
   *
   * @throws BindingException for an unknown key or a bad value
   * @throws IllegalStateException if {@link #bodyType} is null
   */
  public void bindForm(String rawForm, Message.Builder target) {
    if (form == null) {
      throw new IllegalStateException("Rule \"" + rule + "\" has no message for a form to fill");
    }
    if (body == null) {
      form.bindForm(rawForm, target);
    } else if (!rawForm.isEmpty()) {
      Message.Builder value = body.open(target);
      form.bindForm(rawForm, value);
      target.setField(body.field(), value.buildPartial());
    }
  }

  /**
   * Applies the path variables over the body, then the query, then the update mask, and returns the
   * request. The query cannot change what the path or the body field holds.
   *
   * @param target the request's builder, holding the decoded body and nothing else
   * @param captures what the route table captured for {@link #template}
   * @param rawQuery not decoded, one char per wire byte; empty if there is none
   * @param jsonKeyPaths if this {@link #derivesUpdateMask} and the body was JSON, the keys as sent
   *     that lead to each value other than a non-empty object, so {@code {"a":{"b":0},"c":{}}}
   *     gives {@code [a, b]} and {@code [c]}; arrays are not entered, and no list is kept.
   *     Otherwise null, and a mask lists the body's populated fields.
   * @throws BindingException for a bad value, a conflict or a missing required field
   */
  public Message finish(
      Message.Builder target,
      List<String> captures,
      String rawQuery,
      @Nullable Iterable<List<String>> jsonKeyPaths) {
    Message sent = updateMask == null ? null : updateMask.bodyOf(target);
    for (int i = 0; i < variables.size(); i++) {
      try {
        overwrite(target, variables.get(i), 0, captures.get(i));
      } catch (BindingException e) {
        String name = template.variables().get(i).name();
        throw new BindingException("Path variable {" + name + "}: " + e.getMessage());
      }
    }
    if (!bodyIsRequest) {
      request.bindQuery(rawQuery, target, notFromQuery);
    }
    if (updateMask != null && sent != null) {
      updateMask.fill(target, sent, jsonKeyPaths);
    }
    Message message = target.buildPartial();
    if (!message.isInitialized()) {
      // Only the first, as a repeated message can lack any number of them.
      throw new BindingException(
          "Required field " + message.findInitializationErrors().get(0) + " is missing");
    }
    return message;
  }

  private static void overwrite(
      Message.Builder target, List<FieldPlan> path, int index, String text) {
    FieldPlan plan = path.get(index);
    if (index == path.size() - 1) {
      target.setField(plan.field(), plan.parse(text, target));
    } else {
      Message.Builder child = plan.open(target);
      overwrite(child, path, index + 1, text);
      target.setField(plan.field(), child.buildPartial());
    }
  }
}
