package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Looks up UTF-8 text among fixed names without making a string of it. Immutable. */
final class NameTable<V> {
  private static final class Entry<V> {
    final byte[] name;
    final V value;
    final @Nullable Entry<V> next;

    Entry(byte[] name, V value, @Nullable Entry<V> next) {
      this.name = name;
      this.value = value;
      this.next = next;
    }
  }

  private final @Nullable Entry<V>[] buckets;

  @SuppressWarnings("unchecked") // Java has no generic arrays; this one holds only Entry<V>.
  NameTable(Map<String, V> values) {
    buckets = (Entry<V>[]) new Entry<?>[Integer.highestOneBit(values.size() + 1) * 4];
    for (Map.Entry<String, V> entry : values.entrySet()) {
      byte[] name = entry.getKey().getBytes(UTF_8);
      int bucket = bucket(name, 0, name.length);
      buckets[bucket] = new Entry<>(name, entry.getValue(), buckets[bucket]);
    }
  }

  /** Looks up the text that {@code json} has just read. */
  @Nullable V find(JsonReader json) {
    Entry<V> entry = buckets[bucket(json.text, json.textStart, json.textEnd)];
    while (entry != null && !json.textEquals(entry.name)) {
      entry = entry.next;
    }
    return entry == null ? null : entry.value;
  }

  private int bucket(byte[] text, int from, int to) {
    int hash = 0;
    for (int i = from; i < to; i++) {
      hash = hash * 31 + text[i];
    }
    return (hash ^ (hash >>> 11)) & (buckets.length - 1);
  }
}
