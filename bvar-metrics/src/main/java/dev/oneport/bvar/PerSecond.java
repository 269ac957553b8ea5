package dev.oneport.bvar;

/**
 * An adder's growth over the last seconds, divided by the time that they really span. Like a {@link
 * Window}, it is sampled from creation until it is closed, and does not own the adder.
 */
public final class PerSecond extends Variable {
  private final Window window;

  private PerSecond(Window window) {
    this.window = window;
  }

  /** Returns the rate over the last {@value Window#DEFAULT_SECONDS} seconds. */
  public static PerSecond of(Adder adder) {
    return of(adder, Window.DEFAULT_SECONDS);
  }

  /** Returns the rate over the last 1 to 3,600 seconds. */
  public static PerSecond of(Adder adder, int seconds) {
    return of(adder, seconds, Sampler.shared());
  }

  /** Returns the rate over the last 1 to 3,600 seconds of the given sampler's time. */
  public static PerSecond of(Adder adder, int seconds, Sampler sampler) {
    Window.checkSeconds(seconds, Window.MAX_SECONDS);
    Growth sum = new Growth(seconds, adder.value());
    Growth time = new Growth(seconds, sampler.nowNanos());
    Window.Source rate = now -> Growth.perSecond(sum.advance(adder.value()), time.advance(now));
    return new PerSecond(new Window(rate, Rollup.MEAN, sampler));
  }

  /** Returns the rate as of the latest sample. */
  public double value() {
    return window.value();
  }

  @Override
  public double number() {
    return value();
  }

  @Override
  public void close() {
    super.close();
    window.close();
  }

  @Override
  Sampler sampler() {
    return window.sampler();
  }
}
