package dev.oneport.protocol.internal.config;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * What code has registered under names, for a configuration file to list. Not thread-safe.
 *
 * @param <T> the kind of filter
 */
public final class Registry<T> {
  private final String kind;
  private final Map<String, T> byName = new TreeMap<>();

  /** {@code kind}, such as "stream filter", is for error messages. */
  public Registry(String kind) {
    this.kind = kind;
  }

  /** Registers a name, in place of what had it. */
  public void put(String name, T value) {
    if (name.isBlank()) {
      throw new IllegalArgumentException("A " + kind + " needs a name");
    }
    byName.put(name, requireNonNull(value, kind));
  }

  /**
   * Returns what a section lists under {@code key}, in order. As in tRPC, a name keeps its first
   * position: one that is repeated, or that an {@code outer} section lists, is left out.
   */
  public List<T> resolve(String key, ConfigNode section, List<ConfigNode> outer) {
    Set<String> seen = new HashSet<>();
    for (ConfigNode earlier : outer) {
      earlier.get(key).items().forEach(item -> seen.add(item.text()));
    }
    List<T> found = new ArrayList<>();
    for (ConfigNode item : section.get(key).items()) {
      T value = byName.get(item.text());
      if (value == null) {
        throw item.unknown(kind, item.text(), byName.keySet());
      }
      if (seen.add(item.text())) {
        found.add(value);
      }
    }
    return found;
  }
}
