package dev.oneport.protocol.json;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.GeneratedMessage;
import com.google.protobuf.Message;
import dev.oneport.protocol.json.internal.JsonWriter;
import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;

/**
 * Turns a message's wire bytes into JSON, led by the plans. Confined to one call.
 *
 * <p>A {@code base} is the first record of an open message in the {@link WireIndex}, and a {@code
 * from} and {@code to} bound the run of one field.
 */
final class MessageEncoder {
  private final Plans plans;
  private final JsonStyle style;
  private final int maxDepth;
  private final WireIndex wire;
  private final JsonWriter json;
  private int depth;

  /** Generated classes keep real maps. DynamicMessage and the bytes in an Any hold lists. */
  private boolean mapKeysMayRepeat;

  /** Borrows {@code out} for the call. */
  MessageEncoder(Plans plans, JsonStyle style, int maxDepth, Message message, ByteBuf out) {
    this.plans = plans;
    this.style = style;
    this.maxDepth = maxDepth;
    wire = new WireIndex(message.toByteArray(), maxDepth);
    json = new JsonWriter(out, (int) Math.min(Integer.MAX_VALUE, 3L * wire.bytes.length + 32));
    mapKeysMayRepeat = !(message instanceof GeneratedMessage);
  }

  void writeRoot(MessagePlan plan) {
    writeMessage(plan, wire.openRoot(plan));
  }

  void writeRootField(MessagePlan plan, FieldPlan field) {
    int from = wire.openRoot(plan);
    while (from < wire.top() && wire.fieldIndex(from) < field.index) {
      from++;
    }
    writeField(field, from, wire.runEnd(field, from, wire.top()));
  }

  /** Writes and closes the message that was opened last. */
  private void writeMessage(MessagePlan plan, int base) {
    // Counted so that whatever was read within the limit, as JSON or binary, can be written.
    int outerDepth = depth;
    if (plan.form != JsonForm.VALUE && depth++ > maxDepth) {
      throw Fault.tooDeep(maxDepth, Fault.NO_OFFSET);
    }
    switch (plan.form) {
      case FIELDS -> {
        json.beginObject();
        writeMembers(plan, base);
        json.endObject();
      }
      case ANY -> writeAny(plan, base);
      case TIMESTAMP, DURATION -> writeTime(plan, base);
      case FIELD_MASK -> writeFieldMask(base);
      case VALUE -> writeDynamicValue(plan, base);
      case ONLY_FIELD -> writeContent(plan.fields[0], base, wire.top());
    }
    depth = outerDepth;
    wire.close(base);
  }

  private void writeMembers(MessagePlan plan, int base) {
    int limit = wire.top();
    int from = base;
    if (style.defaults()) {
      for (FieldPlan field : plan.fields) {
        int to = wire.runEnd(field, from, limit);
        if (to > from || !(field.hasPresence || field.descriptor.isExtension())) {
          json.rawName(field.encodedKey(style));
          writeField(field, from, to);
        }
        from = to;
      }
      return;
    }
    while (from < limit) {
      FieldPlan field = plan.fields[wire.fieldIndex(from)];
      int to = wire.runEnd(field, from + 1, limit);
      json.rawName(field.encodedKey(style));
      writeField(field, from, to);
      from = to;
    }
  }

  private void writeField(FieldPlan field, int from, int to) {
    try {
      writeContent(field, from, to);
    } catch (Fault fault) {
      throw fault.inField(field.name);
    }
  }

  private void writeContent(FieldPlan field, int from, int to) {
    if (!field.isRepeated) {
      writeValue(field, from, to);
    } else if (field.isMap || (field.readsAsMap && style.brpcMaps())) {
      writeMap(field, from, to);
    } else {
      writeList(field, from, to);
    }
  }

  /** Writes one value: the default if the run is empty, and otherwise its last or merged value. */
  private void writeValue(FieldPlan field, int from, int to) {
    if (field.isMessage) {
      writeMessage(field.messageType(), wire.open(field.messageType(), field, from, to));
    } else if (field.isNumeric()) {
      writeNumber(field, wire.number(field, from, to));
    } else if (from == to) {
      writeBytes(field, field.defaultBytes, 0, field.defaultBytes.length);
    } else {
      int end = wire.enter(to - 1);
      writeBytes(field, wire.bytes, wire.position, end);
    }
  }

  private void writeList(FieldPlan field, int from, int to) {
    json.beginArray();
    for (int record = from; record < to; record++) {
      try {
        if (wire.isPacked(record)) {
          writePacked(field, wire.enter(record));
        } else {
          writeValue(field, record, record + 1);
        }
      } catch (Fault fault) {
        throw fault.atIndex(record - from);
      }
    }
    json.endArray();
  }

  private void writePacked(FieldPlan field, int end) {
    while (wire.position < end) {
      long value = wire.nextNumber(field, end);
      if (field.admits(value)) {
        writeNumber(field, value);
      }
    }
  }

  /** A list of pairs is no real map: it keeps every element, even if a key comes twice. */
  private void writeMap(FieldPlan field, int from, int to) {
    MessagePlan entry = field.messageType();
    FieldPlan key = entry.fields[0];
    Map<String, Integer> lastRecords =
        field.isMap && mapKeysMayRepeat && to - from > 1 ? lastRecordsByKey(field, from, to) : null;
    boolean asArray = style.brpcMaps() && key.type != FieldDescriptor.Type.STRING;
    if (asArray) {
      json.beginArray();
    } else {
      json.beginObject();
    }
    for (int record = from; record < to; record++) {
      int base = wire.open(entry, field, record, record + 1);
      int split = wire.runEnd(key, base, wire.top());
      if (!(field.isMap && wire.droppedEnum())
          && (lastRecords == null || lastRecords.remove(keyText(key, base, split), record))) {
        writeEntry(entry, base, split, asArray);
      }
      wire.close(base);
    }
    if (asArray) {
      json.endArray();
    } else {
      json.endObject();
    }
  }

  private void writeEntry(MessagePlan entry, int base, int split, boolean asObject) {
    FieldPlan key = entry.fields[0];
    FieldPlan value = entry.fields[1];
    if (asObject) {
      json.beginObject().rawName(key.encodedKey(style));
      writeValue(key, base, split);
      json.rawName(value.encodedKey(style));
    } else {
      writeKey(key, base, split);
    }
    try {
      writeValue(value, split, wire.runEnd(value, split, wire.top()));
    } catch (Fault fault) {
      throw fault.atKey(keyText(key, base, split));
    }
    if (asObject) {
      json.endObject();
    }
  }

  private Map<String, Integer> lastRecordsByKey(FieldPlan field, int from, int to) {
    FieldPlan key = field.messageType().fields[0];
    Map<String, Integer> lastRecords = new HashMap<>();
    for (int record = from; record < to; record++) {
      int base = wire.open(field.messageType(), field, record, record + 1);
      if (!wire.droppedEnum()) {
        lastRecords.put(keyText(key, base, wire.runEnd(key, base, wire.top())), record);
      }
      wire.close(base);
    }
    return lastRecords;
  }

  private String keyText(FieldPlan key, int from, int to) {
    if (!key.isNumeric()) {
      return wire.string(from, to);
    }
    long number = wire.number(key, from, to);
    return key.integerRange() == IntegerRange.UINT64
        ? Long.toUnsignedString(number)
        : Long.toString(number);
  }

  private void writeKey(FieldPlan key, int from, int to) {
    if (key.type == FieldDescriptor.Type.STRING) {
      writeValue(key, from, to);
    } else if (key.type == FieldDescriptor.Type.BOOL) {
      json.string(wire.number(key, from, to) == 0 ? "false" : "true");
    } else {
      json.integer(wire.number(key, from, to), key.integerRange() == IntegerRange.UINT64, true);
    }
    json.asName();
  }

  private void writeNumber(FieldPlan field, long value) {
    switch (field.type) {
      case BOOL -> json.bool(value != 0);
      case ENUM -> writeEnum(field.enumType(), (int) value);
      case DOUBLE -> json.number(Double.longBitsToDouble(value));
      case FLOAT -> json.number(Float.intBitsToFloat((int) value));
      case INT64, SINT64, SFIXED64 -> json.integer(value, false, style.int64AsStrings());
      case UINT64, FIXED64 -> json.integer(value, true, style.int64AsStrings());
      default -> json.number(value);
    }
  }

  private void writeEnum(EnumPlan type, int number) {
    byte[] name = style.enumsAsNumbers() ? null : type.quotedName(number);
    if (type.isNullValue) {
      json.nullValue();
    } else if (name != null) {
      json.raw(name);
    } else {
      json.number(number);
    }
  }

  private void writeBytes(FieldPlan field, byte[] bytes, int start, int end) {
    if (field.type == FieldDescriptor.Type.STRING) {
      json.string(bytes, start, end);
    } else {
      ByteBuffer base64 = Base64.getEncoder().encode(ByteBuffer.wrap(bytes, start, end - start));
      json.string(base64.array(), base64.arrayOffset(), base64.arrayOffset() + base64.limit());
    }
  }

  private void writeAny(MessagePlan any, int base) {
    int limit = wire.top();
    int split = wire.runEnd(any.fields[0], base, limit);
    json.beginObject();
    if (limit > base) {
      MessagePlan content = plans.ofTypeUrl(wire.string(base, split));
      json.name("@type");
      writeValue(any.fields[0], base, split);
      mapKeysMayRepeat = true;
      int contentBase = wire.open(content, any.fields[1], Math.max(split, limit - 1), limit);
      if (content.form == JsonForm.FIELDS) {
        writeMembers(content, contentBase);
      } else {
        json.name("value");
        writeMessage(content, contentBase);
      }
    }
    json.endObject();
  }

  private void writeTime(MessagePlan plan, int base) {
    int split = wire.runEnd(plan.fields[0], base, wire.top());
    long seconds = wire.number(plan.fields[0], base, split);
    int nanos = (int) wire.number(plan.fields[1], split, wire.top());
    if (plan.form == JsonForm.TIMESTAMP) {
      TimeText.writeTimestamp(seconds, nanos, json);
    } else {
      TimeText.writeDuration(seconds, nanos, json);
    }
  }

  private void writeFieldMask(int base) {
    StringBuilder mask = new StringBuilder();
    for (int record = base; record < wire.top(); record++) {
      FieldMaskText.append(wire.string(record, record + 1), mask);
    }
    json.string(mask.toString());
  }

  /** Writes a google.protobuf.Value, all of whose records are one member of its oneof. */
  private void writeDynamicValue(MessagePlan plan, int base) {
    if (base == wire.top()) {
      json.nullValue();
      return;
    }
    FieldPlan member = plan.fields[wire.fieldIndex(base)];
    if (member.type == FieldDescriptor.Type.DOUBLE
        && !Double.isFinite(Double.longBitsToDouble(wire.number(member, base, wire.top())))) {
      throw new Fault("a google.protobuf.Value cannot be NaN or infinite in JSON");
    }
    writeValue(member, base, wire.top());
  }
}
