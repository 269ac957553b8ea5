package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Collectors;

/** A value for every {@link Limit}, as the builders' {@code limit} has set them. Immutable. */
public final class Limits {
  /** The default of every limit. */
  public static final Limits DEFAULT = new Limits(Map.of());

  private final EnumMap<Limit, Long> values = new EnumMap<>(Limit.class);

  private Limits(Map<Limit, Long> given) {
    for (Limit limit : Limit.values()) {
      values.put(limit, given.getOrDefault(limit, limit.defaultValue()));
    }
  }

  /** Returns a copy with one limit changed. */
  public Limits with(Limit limit, long value) {
    Limits copy = new Limits(values);
    copy.values.put(limit, limit.checked(value));
    return copy;
  }

  /** Returns a limit's value. */
  public long get(Limit limit) {
    return requireNonNull(values.get(limit));
  }

  /** Returns a limit as error messages name it, such as {@code maxNesting=100}. */
  public String describe(Limit limit) {
    return limit.setting() + "=" + get(limit);
  }

  @Override
  public String toString() {
    return values.keySet().stream().map(this::describe).collect(Collectors.joining(", "));
  }
}
