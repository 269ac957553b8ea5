package dev.oneport.restful.internal.binding;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.restful.internal.BindingException;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How text reaches one field. Each field has one plan, so plans compare by identity. Immutable. */
final class FieldPlan {
  private final FieldDescriptor field;
  private final @Nullable Function<String, Object> scalarParser;
  private final @Nullable BiConsumer<String, Message.Builder> messageFiller;
  private final Map<String, FieldPlan> children;

  private FieldPlan(
      FieldDescriptor field,
      @Nullable Function<String, Object> scalarParser,
      @Nullable BiConsumer<String, Message.Builder> messageFiller,
      Map<String, FieldPlan> children) {
    this.field = field;
    this.scalarParser = scalarParser;
    this.messageFiller = messageFiller;
    this.children = children;
  }

  /** Plans a field; {@code fieldsOf} gives the plans of a message type's fields, by name. */
  static FieldPlan of(
      FieldDescriptor field,
      Binders.JsonParser json,
      Function<Descriptor, Map<String, FieldPlan>> fieldsOf) {
    if (field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
      return new FieldPlan(field, ScalarText.parserFor(field), null, Map.of());
    }
    Descriptor type = field.getMessageType();
    return new FieldPlan(field, null, WellKnownText.fillerFor(type, json), fieldsOf.apply(type));
  }

  FieldDescriptor field() {
    return field;
  }

  /** Returns the fields of this field's message type by proto and JSON name; none for a scalar. */
  Map<String, FieldPlan> children() {
    return children;
  }

  boolean isScalar() {
    return scalarParser != null;
  }

  boolean isSingularMessage() {
    return !isScalar() && !field.isRepeated();
  }

  boolean takesText() {
    return scalarParser != null || messageFiller != null;
  }

  /** Returns one value or element of this field, fit for {@code parent}, which is not changed. */
  Object parse(String text, Message.Builder parent) {
    if (scalarParser != null) {
      return scalarParser.apply(text);
    }
    if (messageFiller == null) {
      throw new BindingException(
          "a message of type "
              + field.getMessageType().getName()
              + " has no text form"
              + (field.isRepeated() || field.getContainingType().getOptions().getMapEntry()
                  ? "; send it in a JSON body"
                  : "; set its fields one by one, as " + field.getName() + ".FIELD"));
    }
    Message.Builder value = parent.newBuilderForField(field);
    messageFiller.accept(text, value);
    return value.buildPartial();
  }

  /** Returns a new builder that starts as a copy of this singular message in {@code parent}. */
  Message.Builder open(Message.Builder parent) {
    return parent.hasField(field)
        ? ((Message) parent.getField(field)).toBuilder()
        : parent.newBuilderForField(field);
  }
}
