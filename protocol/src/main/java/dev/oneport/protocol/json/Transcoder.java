package dev.oneport.protocol.json;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs each call of a codec. JSON goes to and from protobuf's wire bytes, which generated code
 * parses and writes far faster than its reflection gets and sets fields. Thread-safe: all working
 * memory belongs to one call and is sized by its input.
 */
final class Transcoder implements HttpRuleJson {
  /** One JSON object in a Struct is three messages: Struct, its map entry and Value. */
  private static final int MESSAGES_PER_JSON_LEVEL = 3;

  final Plans plans;
  final JsonStyle style;
  final int maxDepth;

  Transcoder(Plans plans, JsonStyle style, int maxDepth) {
    this.plans = plans;
    this.style = style;
    this.maxDepth = maxDepth;
  }

  @Override
  public <M extends Message> M readPartial(ByteBuf json, @Nullable Charset declared, M prototype) {
    return read(JsonText.of(json, declared), prototype, null, false);
  }

  @Override
  public <M extends Message> M readField(
      ByteBuf json, @Nullable Charset declared, M prototype, FieldDescriptor field) {
    return read(JsonText.of(json, declared), prototype, planOf(prototype, field), false);
  }

  @Override
  public void writeField(Message message, FieldDescriptor field, ByteBuf out) {
    write(message, planOf(message, field), out);
  }

  @Override
  public String key(FieldDescriptor field) {
    FieldPlan plan = planOf(field.getContainingType(), field);
    return style.lowerCamelNames() ? plan.lowerCamelKey : plan.declaredKey;
  }

  @Override
  public boolean writesAsObject(FieldDescriptor field) {
    FieldPlan plan = planOf(field.getContainingType(), field);
    return style.brpcMaps()
        ? plan.readsAsMap && plan.messageType().fields[0].type == FieldDescriptor.Type.STRING
        : plan.isMap;
  }

  @Override
  public List<String> keyPaths(ByteBuf json, @Nullable Charset declared, Descriptor type) {
    JsonText text = JsonText.of(json, declared);
    if (text.isEmpty()) {
      return List.of();
    }
    try {
      JsonGrammar.check(text, maxDepth);
      return KeyPaths.of(plans.of(type), new JsonReader(text), style);
    } catch (Fault fault) {
      throw text.failure(fault, Fault.NO_OFFSET);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads the whole message, or just {@code field} if there is one. */
  <M extends Message> M read(
      JsonText text, M prototype, @Nullable FieldPlan field, boolean checksRequired) {
    try {
      // In two steps, so that a large text can be collected before the message is built.
      return parse(toWire(text, prototype, field, checksRequired), prototype);
    } catch (IOException e) {
      throw new UncheckedIOException(e); // Only a fault of ours can make unparsable wire bytes.
    }
  }

  private CodedInputStream toWire(
      JsonText text, Message prototype, @Nullable FieldPlan field, boolean checksRequired)
      throws IOException {
    MessagePlan plan = plans.of(prototype.getDescriptorForType());
    JsonReader json = new JsonReader(text);
    WireWriter wire = new WireWriter(text.end);
    MessageDecoder decoder = new MessageDecoder(plans, style, json, wire, checksRequired);
    try {
      if (text.isEmpty()) {
        decoder.readNothing(plan);
      } else {
        JsonGrammar.check(text, maxDepth);
        if (field == null) {
          decoder.readMessage(plan);
        } else {
          decoder.readField(field);
        }
      }
      return wire.finish();
    } catch (Fault fault) {
      throw text.failure(field == null ? fault : fault.inField(field.name), json.offset());
    }
  }

  /** Writes the whole message, or just {@code field}. A failure leaves {@code out} as it was. */
  void write(Message message, @Nullable FieldPlan field, ByteBuf out) {
    MessagePlan plan = plans.of(message.getDescriptorForType());
    MessageEncoder encoder = new MessageEncoder(plans, style, maxDepth, message, out);
    int start = out.writerIndex();
    try {
      if (field == null) {
        encoder.writeRoot(plan);
      } else {
        encoder.writeRootField(plan, field);
      }
    } catch (RuntimeException e) {
      out.writerIndex(start);
      throw e instanceof Fault fault ? fault.toException() : e;
    }
  }

  @SuppressWarnings("unchecked") // A message's builder builds its own class.
  private <M extends Message> M parse(CodedInputStream wire, M prototype) throws IOException {
    wire.setRecursionLimit(MESSAGES_PER_JSON_LEVEL * (maxDepth + 1));
    return (M) prototype.newBuilderForType().mergeFrom(wire, plans.extensions).buildPartial();
  }

  private FieldPlan planOf(Message message, FieldDescriptor field) {
    return planOf(message.getDescriptorForType(), field);
  }

  private FieldPlan planOf(Descriptor type, FieldDescriptor field) {
    FieldPlan plan = plans.of(type).findByNumber(field.getNumber());
    if (plan == null || !plan.descriptor.equals(field)) {
      throw new IllegalArgumentException(
          field.getFullName() + " is not a field of " + type.getFullName());
    }
    return plan;
  }
}
