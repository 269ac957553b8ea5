package dev.oneport.protocol.json;

import com.google.protobuf.WireFormat;
import dev.oneport.protocol.json.JsonReader.Kind;
import java.io.IOException;
import java.util.Arrays;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Turns JSON objects, arrays and maps into wire bytes, led by the plans. Confined to one call. */
final class MessageDecoder {
  private static final int MAX_NAMED_FIELDS = 20;

  private final Plans plans;
  private final JsonStyle style;
  private final JsonReader json;
  private final WireWriter wire;
  private final boolean checksRequired;
  private @Nullable AnyDecoder anys;

  /** A stack with a frame per open object: a bit for each field, then one for each oneof. */
  private long[] seen = new long[4];

  private int seenTop;

  MessageDecoder(
      Plans plans, JsonStyle style, JsonReader json, WireWriter wire, boolean checksRequired) {
    this.plans = plans;
    this.style = style;
    this.json = json;
    this.wire = wire;
    this.checksRequired = checksRequired;
  }

  /** Reads the content of a message, with no tag or length around it. */
  void readMessage(MessagePlan plan) throws IOException {
    switch (plan.form) {
      case FIELDS -> readObject(plan, false);
      case ANY -> anys().read(plan);
      case TIMESTAMP -> TimeText.readTimestamp(plan, json, wire);
      case DURATION -> TimeText.readDuration(plan, json, wire);
      case FIELD_MASK -> FieldMaskText.read(plan.fields[0], json, wire);
      case VALUE -> readValue(plan.fields[valueMember(json.peek())]);
      case ONLY_FIELD -> readContent(plan.fields[0]);
    }
  }

  /** Stands in for the JSON of a message that has none. */
  void readNothing(MessagePlan plan) {
    closeObject(plan, openObject(plan), json.offset());
  }

  /** Reads what follows a field's key; returns false for a null that leaves it unset. */
  boolean readField(FieldPlan field) throws IOException {
    if (json.peek() == Kind.NULL && (field.isRepeated || !field.holdsNull)) {
      json.skipValue();
      return false;
    }
    readContent(field);
    return true;
  }

  /** Reads an object of fields. {@code inAny} says that it also carries the "@type" key. */
  void readObject(MessagePlan plan, boolean inAny) throws IOException {
    json.expect(Kind.OBJECT, "an object");
    int start = json.offset();
    int frame = openObject(plan);
    boolean typeSeen = false;
    while (json.nextKey()) {
      if (inAny && json.textEquals(AnyDecoder.TYPE_KEY)) {
        typeSeen = AnyDecoder.once(typeSeen, "@type");
        json.skipValue();
      } else {
        readMember(plan, frame);
      }
    }
    closeObject(plan, frame, start);
  }

  /** Skips the value of a key that is no field, unless the key looks like a mistake. */
  void skipUnknown(MessagePlan plan) throws IOException {
    String key = json.textAsString();
    String meant = plan.form == JsonForm.FIELDS ? plan.probablyMeant(key) : null;
    if (meant != null || style.rejectUnknownKeys()) {
      String hint = meant == null ? "" : "; did you mean \"" + meant + "\"?";
      throw new Fault(plan.fullName + " has no field " + Fault.quote(key) + hint);
    }
    json.skipValue();
  }

  private @Nullable FieldPlan readMember(MessagePlan plan, int frame) throws IOException {
    FieldPlan field = plan.findByKey(json, style);
    if (field == null) {
      skipUnknown(plan);
      return null;
    }
    try {
      int keyOffset = json.offset();
      if (!mark(frame, field.index)) {
        throw new Fault("given twice");
      }
      if (!readField(field)) {
        if (field.isRequired && checksRequired) {
          throw new Fault("a required field cannot be null");
        }
        return null;
      }
      if (field.oneof != FieldPlan.NO_ONEOF && !mark(frame, plan.fields.length + field.oneof)) {
        String oneof = field.descriptor.getContainingOneof().getName();
        throw new Fault("another member of the oneof " + oneof + " is set already", keyOffset);
      }
      return field;
    } catch (Fault fault) {
      throw fault.inField(field.name);
    }
  }

  private void readContent(FieldPlan field) throws IOException {
    if (!field.isRepeated) {
      readValue(field);
    } else if (field.readsAsMap && json.peek() == Kind.OBJECT) {
      readMap(field);
    } else if (field.isMap && field.messageType().isStructEntry()) {
      throw json.expected("an object");
    } else {
      json.expect(Kind.ARRAY, field.isMap ? "an object" : "an array");
      readList(field);
    }
  }

  /** Reads one value or element, with its tag. */
  private void readValue(FieldPlan field) throws IOException {
    if (!field.isMessage) {
      ScalarDecoder.readField(field, json, wire);
    } else if (field.wireType == WireFormat.WIRETYPE_START_GROUP) {
      wire.tag(field.tag);
      readMessage(field.messageType());
      wire.tag(field.tagAs(WireFormat.WIRETYPE_END_GROUP));
    } else {
      long begun = wire.beginDelimited(field);
      readMessage(field.messageType());
      wire.endDelimited(begun);
    }
  }

  private void readList(FieldPlan field) throws IOException {
    int index = 0;
    try {
      if (field.isPacked) {
        long begun = wire.beginDelimited(field);
        for (; json.nextElement(); index++) {
          wire.number(field, ScalarDecoder.readNumber(field, json));
        }
        wire.endDelimitedUnlessEmpty(field, begun);
      } else if (field.isMap) {
        for (MapKeys keys = new MapKeys(wire); json.nextElement(); index++) {
          readEntryObject(field, keys);
        }
      } else {
        for (; json.nextElement(); index++) {
          readValue(field);
        }
      }
    } catch (Fault fault) {
      throw fault.atIndex(index);
    }
  }

  private void readMap(FieldPlan field) throws IOException {
    FieldPlan[] entry = field.messageType().fields;
    // A Struct stands for any JSON object, so its last key wins; a list of pairs keeps them all.
    MapKeys keys = field.isMap && !field.messageType().isStructEntry() ? new MapKeys(wire) : null;
    while (json.nextKey()) {
      int keyOffset = json.offset();
      try {
        long begun = wire.beginDelimited(field);
        int keyStart = wire.size();
        ScalarDecoder.readMapKey(entry[0], json, wire);
        if (keys != null) {
          keys.add(keyStart);
        }
        readValue(entry[1]);
        wire.endDelimited(begun);
      } catch (Fault fault) {
        throw fault.atKey(json.stringAt(keyOffset));
      }
    }
  }

  /** Reads one {"key": k, "value": v} of brpc's array form of a map. */
  private void readEntryObject(FieldPlan field, MapKeys keys) throws IOException {
    MessagePlan entry = field.messageType();
    json.expect(Kind.OBJECT, "an object with a key and a value");
    int start = json.offset();
    long begun = wire.beginDelimited(field);
    int frame = openObject(entry);
    boolean hasKey = false;
    boolean hasValue = false;
    while (json.nextKey()) {
      int memberStart = wire.size();
      FieldPlan member = readMember(entry, frame);
      if (member != null && member.index == 0) {
        keys.add(memberStart);
        hasKey = true;
      } else if (member != null) {
        hasValue = true;
      }
    }
    closeObject(entry, frame, start);
    if (!hasKey) {
      throw new Fault("a map entry needs a \"key\"", start);
    }
    if (!hasValue && entry.fields[1].isMessage) {
      readNothing(entry.fields[1].messageType());
    }
    wire.endDelimited(begun);
  }

  private int openObject(MessagePlan plan) {
    int frame = seenTop;
    seenTop += ((plan.fields.length + plan.oneofCount) >>> 6) + 1;
    if (seenTop > seen.length) {
      seen = Arrays.copyOf(seen, seenTop * 2);
    }
    Arrays.fill(seen, frame, seenTop, 0);
    return frame;
  }

  private void closeObject(MessagePlan plan, int frame, int start) {
    if (checksRequired) {
      for (FieldPlan field : plan.requiredFields) {
        if (!isMarked(frame, field.index)) {
          throw missingFields(plan, frame, start);
        }
      }
    }
    seenTop = frame;
  }

  private Fault missingFields(MessagePlan plan, int frame, int start) {
    StringJoiner names = new StringJoiner(", ");
    int count = 0;
    for (FieldPlan field : plan.requiredFields) {
      if (!isMarked(frame, field.index) && ++count <= MAX_NAMED_FIELDS) {
        names.add(field.name);
      }
    }
    String more = count > MAX_NAMED_FIELDS ? " and " + (count - MAX_NAMED_FIELDS) + " more" : "";
    return new Fault("missing required fields of " + plan.fullName + ": " + names + more, start);
  }

  private boolean isMarked(int frame, int bit) {
    return (seen[frame + (bit >>> 6)] & (1L << bit)) != 0;
  }

  /** Returns false if the bit was set before. */
  private boolean mark(int frame, int bit) {
    boolean first = !isMarked(frame, bit);
    seen[frame + (bit >>> 6)] |= 1L << bit;
    return first;
  }

  private AnyDecoder anys() {
    if (anys == null) {
      anys = new AnyDecoder(this, plans, json, wire);
    }
    return anys;
  }

  /** The index of the member of google.protobuf.Value that holds this kind. */
  private static int valueMember(Kind kind) {
    return switch (kind) {
      case NULL -> 0;
      case NUMBER -> 1;
      case STRING -> 2;
      case BOOLEAN -> 3;
      case OBJECT -> 4;
      case ARRAY -> 5;
    };
  }
}
