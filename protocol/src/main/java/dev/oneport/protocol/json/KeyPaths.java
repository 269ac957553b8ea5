package dev.oneport.protocol.json;

import dev.oneport.protocol.json.JsonReader.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** Lists the fields that a JSON object mentions, for an update mask. Confined to one call. */
final class KeyPaths {
  private final JsonReader json;
  private final JsonStyle style;
  private final StringBuilder path = new StringBuilder();
  private final SortedSet<String> paths = new TreeSet<>();

  private KeyPaths(JsonReader json, JsonStyle style) {
    this.json = json;
    this.style = style;
  }

  static List<String> of(MessagePlan plan, JsonReader json, JsonStyle style) throws IOException {
    KeyPaths walk = new KeyPaths(json, style);
    walk.descend(plan);
    return new ArrayList<>(walk.paths);
  }

  /** Passes one value. Returns whether it was an object with keys, which then speak for it. */
  private boolean descend(MessagePlan plan) throws IOException {
    if (plan.form != JsonForm.FIELDS || json.peek() != Kind.OBJECT) {
      json.skipValue();
      return false;
    }
    boolean hasKeys = false;
    while (json.nextKey()) {
      hasKeys = true;
      FieldPlan field = plan.findByKey(json, style);
      if (field == null || field.descriptor.isExtension()) {
        json.skipValue();
      } else {
        visit(field);
      }
    }
    return hasKeys;
  }

  private void visit(FieldPlan field) throws IOException {
    int parentLength = path.length();
    path.append(parentLength == 0 ? "" : ".").append(field.name);
    if (!field.isMessage || field.isRepeated) {
      json.skipValue();
      paths.add(path.toString());
    } else if (!descend(field.messageType())) {
      paths.add(path.toString());
    }
    path.setLength(parentLength);
  }
}
