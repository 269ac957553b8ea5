package dev.oneport.bvar;

import static java.util.Objects.requireNonNull;

/**
 * A stored value. It counts as a number if the first value is a {@link Number}, else as text.
 *
 * @param <T> the value's type, which should be immutable
 */
public final class Status<T> extends Variable {
  private final Kind kind;
  private volatile T value;

  /** Creates an unexposed status. */
  public Status(T initial) {
    value = requireNonNull(initial, "initial");
    kind = initial instanceof Number ? Kind.NUMBER : Kind.TEXT;
  }

  /** Replaces the value. */
  public void set(T newValue) {
    value = requireNonNull(newValue, "newValue");
  }

  /** Returns the value. */
  public T value() {
    return value;
  }

  @Override
  public Kind kind() {
    return kind;
  }

  @Override
  public double number() {
    return value instanceof Number number ? number.doubleValue() : Double.NaN;
  }

  @Override
  public String describe() {
    T current = value;
    return kind == Kind.TEXT || current instanceof Long ? current.toString() : super.describe();
  }
}
