package dev.oneport.bvar;

/** The smallest value recorded. Recording takes no lock. */
public final class Miner extends Variable {
  final Extreme extreme = new Extreme(Rollup.MIN);

  /** Creates an unexposed minimum of nothing. */
  public Miner() {}

  /** Records a value. */
  public void record(long value) {
    extreme.record(value);
  }

  /** Returns the smallest value, or zero if nothing was recorded. */
  public long value() {
    return extreme.value();
  }

  @Override
  public double number() {
    return (double) value();
  }

  @Override
  public String describe() {
    return Long.toString(value());
  }

  @Override
  Rollup rollup() {
    return Rollup.MIN;
  }
}
