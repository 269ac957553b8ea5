package dev.oneport.bvar;

/**
 * The last seconds of another variable, not counting the current one. A window is sampled from
 * creation until it is closed, whether exposed or not, and does not own the variable it watches.
 */
public final class Window extends Variable {
  /** The length of a window unless another is given. */
  public static final int DEFAULT_SECONDS = 10;

  static final int MAX_SECONDS = 3600;

  /** Turns one sample a second into a window's value. */
  interface Source {
    /** Called by one sampling thread at a time. */
    double advance(long nowNanos);

    default void release() {}
  }

  private final Source source;
  private final Rollup rollup;
  private final Sampler sampler;
  private final Sampler.Task task = this::sample;
  private volatile double value;

  Window(Source source, Rollup rollup, Sampler sampler) {
    this.source = source;
    this.rollup = rollup;
    this.sampler = sampler;
    sampler.add(task);
  }

  /** Returns a window of {@value #DEFAULT_SECONDS} seconds. */
  public static Window of(Variable watched) {
    return of(watched, DEFAULT_SECONDS);
  }

  /** Returns a window of 1 to 3,600 seconds. */
  public static Window of(Variable watched, int seconds) {
    return of(watched, seconds, Sampler.shared());
  }

  /**
   * Returns a window of 1 to 3,600 seconds that follows the given sampler's time. Its value is what
   * an {@link Adder}, {@link Average}, {@link Maxer} or {@link Miner} would hold had it seen only
   * those seconds.
   *
   * @throws IllegalArgumentException for any other type of variable
   */
  public static Window of(Variable watched, int seconds, Sampler sampler) {
    checkSeconds(seconds, MAX_SECONDS);
    if (watched instanceof Adder adder) {
      Growth sum = new Growth(seconds, adder.value());
      return new Window(now -> (double) sum.advance(adder.value()), Rollup.MEAN, sampler);
    }
    if (watched instanceof Average average) {
      return new Window(meanOf(average, seconds), Rollup.MEAN, sampler);
    }
    if (watched instanceof Maxer maxer) {
      return new Window(maxer.extreme.watch(seconds), Rollup.MAX, sampler);
    }
    if (watched instanceof Miner miner) {
      return new Window(miner.extreme.watch(seconds), Rollup.MIN, sampler);
    }
    throw new IllegalArgumentException(
        "a window needs an Adder, Average, Maxer or Miner, got "
            + watched.getClass().getSimpleName());
  }

  private static Source meanOf(Average average, int seconds) {
    Growth sum = new Growth(seconds, average.sum());
    Growth count = new Growth(seconds, average.count());
    return now -> {
      long values = count.advance(average.count());
      long total = sum.advance(average.sum());
      return values == 0 ? 0 : (double) total / values;
    };
  }

  static void checkSeconds(int seconds, int max) {
    if (seconds < 1 || seconds > max) {
      throw new IllegalArgumentException(
          "a window must span 1 to " + max + " seconds, got " + seconds);
    }
  }

  private synchronized void sample(long nowNanos) {
    value = source.advance(nowNanos);
  }

  /** Returns the value as of the latest sample, or zero if the window holds nothing. */
  public double value() {
    return value;
  }

  @Override
  public double number() {
    return value;
  }

  @Override
  public void close() {
    super.close();
    sampler.remove(task);
    source.release();
  }

  @Override
  Sampler sampler() {
    return sampler;
  }

  @Override
  Rollup rollup() {
    return rollup;
  }
}
