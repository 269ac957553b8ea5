package dev.oneport.bvar;

import java.util.concurrent.atomic.LongAdder;

/** A sum that many threads add to without locking. */
public final class Adder extends Variable {
  private final LongAdder sum = new LongAdder();

  /** Creates an unexposed sum of zero. */
  public Adder() {}

  /** Adds an amount, which may be negative. */
  public void add(long amount) {
    sum.add(amount);
  }

  /** Adds one. */
  public void increment() {
    sum.increment();
  }

  /** Subtracts one. */
  public void decrement() {
    sum.decrement();
  }

  /** Returns the sum. */
  public long value() {
    return sum.sum();
  }

  @Override
  public double number() {
    return (double) value();
  }

  @Override
  public String describe() {
    return Long.toString(value());
  }
}
