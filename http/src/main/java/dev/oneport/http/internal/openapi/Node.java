package dev.oneport.http.internal.openapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.protocol.json.internal.JsonWriter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A JSON object being built, in the order of adding. Confined. */
final class Node {
  /** A value that is JSON already. */
  record Raw(String json) {}

  private final Map<String, Object> members = new LinkedHashMap<>();

  /** Returns an object with one member. */
  static Node of(String key, Object value) {
    return new Node().with(key, value);
  }

  /** Returns the schema of a JSON type. */
  static Node type(String name) {
    return of("type", name);
  }

  /** Sets a member: a Node, Raw, String, Boolean or Integer, or a List of those. */
  Node with(String key, Object value) {
    members.put(key, value);
    return this;
  }

  /** Sets a member unless it is empty or false. */
  Node withAny(String key, Object value) {
    boolean empty =
        value.equals("")
            || value.equals(false)
            || (value instanceof List<?> list && list.isEmpty())
            || (value instanceof Node node && node.members.isEmpty());
    return empty ? this : with(key, value);
  }

  @Nullable Object get(String key) {
    return members.get(key);
  }

  /** Returns the object under a key, which is added if it is missing. */
  Node child(String key) {
    return (Node) members.computeIfAbsent(key, missing -> new Node());
  }

  /** Adds the members of {@code other} that this lacks. */
  void addMissing(Node other) {
    other.members.forEach(members::putIfAbsent);
  }

  String toJson() {
    ByteBuf out = Unpooled.buffer();
    try {
      write(this, new JsonWriter(out));
      return out.toString(UTF_8);
    } finally {
      out.release();
    }
  }

  private static void write(Object value, JsonWriter json) {
    if (value instanceof Node node) {
      json.beginObject();
      node.members.forEach((key, member) -> write(member, json.name(key)));
      json.endObject();
    } else if (value instanceof List<?> list) {
      json.beginArray();
      list.forEach(item -> write(item, json));
      json.endArray();
    } else if (value instanceof Raw raw) {
      json.raw(raw.json());
    } else if (value instanceof Boolean flag) {
      json.bool(flag);
    } else if (value instanceof Integer number) {
      json.number(number.longValue());
    } else {
      json.string((String) value);
    }
  }
}
