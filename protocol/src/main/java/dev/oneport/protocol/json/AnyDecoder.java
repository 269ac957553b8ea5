package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.protocol.json.JsonReader.Kind;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** Reads google.protobuf.Any, whose "@type" may follow the fields it explains. One per call. */
final class AnyDecoder {
  static final byte[] TYPE_KEY = "@type".getBytes(UTF_8);
  private static final byte[] VALUE_KEY = "value".getBytes(UTF_8);

  private final MessageDecoder messages;
  private final Plans plans;
  private final JsonReader json;
  private final WireWriter wire;

  /**
   * Where "@type" has its value, by the offset of its object. Looking ahead in one Any notes it for
   * all those inside, so that nesting does not multiply the looking.
   */
  private final Map<Integer, Integer> lateTypes = new HashMap<>();

  AnyDecoder(MessageDecoder messages, Plans plans, JsonReader json, WireWriter wire) {
    this.messages = messages;
    this.plans = plans;
    this.json = json;
    this.wire = wire;
  }

  /** Returns true, for the caller to keep as {@code seen}. */
  static boolean once(boolean seen, String key) {
    if (seen) {
      throw new Fault("given twice").inField(key);
    }
    return true;
  }

  void read(MessagePlan any) throws IOException {
    json.expect(Kind.OBJECT, "an object");
    int start = json.offset();
    if (!json.nextKey()) {
      return;
    }
    if (!json.textEquals(TYPE_KEY)) {
      json.seek(findLateType(start));
    }
    json.readText("a type URL as \"@type\"");
    MessagePlan content = plans.ofTypeUrl(json.textAsString());
    wire.bytesField(any.fields[0], json.text, json.textStart, json.textEnd);

    json.seek(start);
    long begun = wire.beginDelimited(any.fields[1]);
    if (content.form == JsonForm.FIELDS && !content.fullName.equals("google.protobuf.Empty")) {
      messages.readObject(content, true);
    } else {
      readWellKnown(any, content, start);
    }
    wire.endDelimitedUnlessEmpty(any.fields[1], begun);
  }

  /** These have their JSON under "value". Writers disagree on whether Empty does. */
  private void readWellKnown(MessagePlan any, MessagePlan content, int start) throws IOException {
    boolean typeSeen = false;
    boolean valueSeen = false;
    while (json.nextKey()) {
      if (json.textEquals(TYPE_KEY)) {
        typeSeen = once(typeSeen, "@type");
        json.skipValue();
      } else if (json.textEquals(VALUE_KEY)) {
        valueSeen = once(valueSeen, "value");
        try {
          messages.readMessage(content);
        } catch (Fault fault) {
          throw fault.inField("value");
        }
      } else {
        messages.skipUnknown(any);
      }
    }
    if (!valueSeen && content.form != JsonForm.FIELDS) {
      throw new Fault("an Any of " + content.fullName + " needs a \"value\"", start);
    }
  }

  private int findLateType(int start) throws IOException {
    if (!lateTypes.containsKey(start)) {
      json.seek(start);
      noteLateTypes();
    }
    Integer typeOffset = lateTypes.remove(start);
    if (typeOffset == null) {
      throw new Fault("an Any needs a \"@type\"", start);
    }
    return typeOffset;
  }

  private void noteLateTypes() throws IOException {
    switch (json.peek()) {
      case OBJECT -> {
        int start = json.offset();
        for (boolean late = false; json.nextKey(); late = true) {
          if (late && json.textEquals(TYPE_KEY)) {
            json.peek();
            lateTypes.putIfAbsent(start, json.offset());
          }
          noteLateTypes();
        }
      }
      case ARRAY -> {
        while (json.nextElement()) {
          noteLateTypes();
        }
      }
      default -> json.skipValue();
    }
  }
}
