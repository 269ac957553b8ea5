package dev.oneport.bvar;

/** The largest value recorded. Recording takes no lock. */
public final class Maxer extends Variable {
  final Extreme extreme = new Extreme(Rollup.MAX);

  /** Creates an unexposed maximum of nothing. */
  public Maxer() {}

  /** Records a value. */
  public void record(long value) {
    extreme.record(value);
  }

  /** Returns the largest value, or zero if nothing was recorded. */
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
    return Rollup.MAX;
  }
}
