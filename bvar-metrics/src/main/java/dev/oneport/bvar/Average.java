package dev.oneport.bvar;

import java.util.concurrent.atomic.LongAdder;

/** The mean of the integers recorded, brpc's {@code IntRecorder}. Recording takes no lock. */
public final class Average extends Variable {
  private final LongAdder sum = new LongAdder();
  private final LongAdder count = new LongAdder();

  /** Creates an unexposed average of nothing. */
  public Average() {}

  /** Records a value. */
  public void record(long value) {
    sum.add(value);
    count.increment();
  }

  /** Returns the sum of the values. */
  public long sum() {
    return sum.sum();
  }

  /** Returns the number of values. */
  public long count() {
    return count.sum();
  }

  /** Returns the mean, or zero if nothing was recorded. */
  public double value() {
    long values = count();
    return values == 0 ? 0 : (double) sum() / values;
  }

  @Override
  public double number() {
    return value();
  }
}
