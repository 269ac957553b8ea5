package dev.oneport.bvar;

import static java.util.Objects.requireNonNull;

import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * A value computed when it is read, brpc's {@code PassiveStatus}. The supplier runs on any thread
 * that reads it and, for an exposed number, once a second on the sampler's, so it must be quick and
 * thread-safe. If it throws, a number reads as NaN and a text names the exception's class.
 */
public final class Computed extends Variable {
  private final Kind kind;
  private final Supplier<?> supplier;

  private Computed(Kind kind, Supplier<?> supplier) {
    this.kind = kind;
    this.supplier = supplier;
  }

  /** Returns an unexposed integer. */
  public static Computed ofLong(LongSupplier supplier) {
    return new Computed(Kind.NUMBER, supplier::getAsLong);
  }

  /** Returns an unexposed real number. */
  public static Computed ofDouble(DoubleSupplier supplier) {
    return new Computed(Kind.NUMBER, supplier::getAsDouble);
  }

  /** Returns an unexposed text. */
  public static Computed ofText(Supplier<String> supplier) {
    return new Computed(Kind.TEXT, requireNonNull(supplier, "supplier"));
  }

  @Override
  public Kind kind() {
    return kind;
  }

  @Override
  public double number() {
    return read() instanceof Number number ? number.doubleValue() : Double.NaN;
  }

  @Override
  public String describe() {
    Object value = read();
    return value instanceof Double real ? Numbers.readable(real) : String.valueOf(value);
  }

  // One broken supplier must not take down a page that lists every variable.
  private Object read() {
    try {
      return supplier.get();
    } catch (RuntimeException e) {
      return kind == Kind.NUMBER ? (Object) Double.NaN : "failed: " + e.getClass().getName();
    }
  }
}
