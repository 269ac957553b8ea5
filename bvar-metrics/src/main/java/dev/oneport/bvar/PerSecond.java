package dev.oneport.bvar;

/** An adder's growth over a window, divided by the time that the window really spans. */
public final class PerSecond extends Window {
  private PerSecond(Source source, Sampler sampler) {
    super(source, Rollup.MEAN, sampler);
  }

  /** Returns the rate over the last {@value Window#DEFAULT_SECONDS} seconds. */
  public static PerSecond of(Adder adder) {
    return of(adder, DEFAULT_SECONDS);
  }

  /** Returns the rate over the last 1 to 3,600 seconds. */
  public static PerSecond of(Adder adder, int seconds) {
    return of(adder, seconds, Sampler.shared());
  }

  /** Returns the rate over the last 1 to 3,600 seconds of the given sampler's time. */
  public static PerSecond of(Adder adder, int seconds, Sampler sampler) {
    Growth sum = new Growth(checkSeconds(seconds), adder.value());
    Growth time = new Growth(seconds, sampler.nowNanos());
    return new PerSecond(
        now -> Growth.perSecond(sum.advance(adder.value()), time.advance(now)), sampler);
  }
}
