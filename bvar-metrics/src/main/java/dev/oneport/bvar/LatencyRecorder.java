package dev.oneport.bvar;

import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;

/**
 * Latencies in microseconds: their rate, mean, maximum and percentiles over the last seconds (the
 * current one not counted), and their count, sum and buckets since creation. It is sampled from
 * creation until it is closed. Thread-safe.
 */
public final class LatencyRecorder implements AutoCloseable {
  /** The window's figures as of one sample. */
  private record Recent(double qps, long mean, long max, Distribution distribution) {}

  /** Every sample merges the whole window, so a longer one would hold up the sampler. */
  private static final int MAX_WINDOW_SECONDS = 60;

  private static final Recent QUIET = new Recent(0, 0, 0, Distribution.EMPTY);

  private final LatencyBuckets buckets = new LatencyBuckets();
  private final LongAdder sum = new LongAdder();
  private final Extreme max = new Extreme(Rollup.MAX);
  private final LiveHistogram live = new LiveHistogram();

  // Used only by sample(), under this.
  private final Growth countGrowth;
  private final Growth sumGrowth;
  private final Growth timeGrowth;
  private final Window.Source recentMax;
  private final Distribution[] seconds;
  private int nextSecond;

  private final Sampler sampler;
  private final Sampler.Task task = this::sample;
  private final LatencyVariables variables;
  private volatile Recent recent = QUIET;

  /** Creates an unexposed recorder with a window of {@value Window#DEFAULT_SECONDS} seconds. */
  public LatencyRecorder() {
    this(Window.DEFAULT_SECONDS, Sampler.shared());
  }

  /** Creates an unexposed recorder with a window of 1 to 60 seconds of the sampler's time. */
  public LatencyRecorder(int windowSeconds, Sampler sampler) {
    Window.checkSeconds(windowSeconds, MAX_WINDOW_SECONDS);
    this.sampler = sampler;
    seconds = new Distribution[windowSeconds];
    Arrays.fill(seconds, Distribution.EMPTY);
    countGrowth = new Growth(windowSeconds, 0);
    sumGrowth = new Growth(windowSeconds, 0);
    timeGrowth = new Growth(windowSeconds, sampler.nowNanos());
    recentMax = max.watch(windowSeconds);
    variables = new LatencyVariables(sampler);
    sampler.add(task);
  }

  /** Returns the inclusive upper bounds of the {@linkplain #cumulativeCounts buckets}. */
  public static long[] bucketBoundsMicros() {
    return LatencyBuckets.boundsMicros();
  }

  /**
   * Records a latency; a negative one counts as zero. Takes no lock, and allocates only on the
   * first call and the first after a quiet minute.
   */
  public void record(long micros) {
    long latency = Math.max(micros, 0);
    max.record(latency);
    live.record(latency);
    sum.add(latency);
    buckets.record(latency);
  }

  /** Returns how many latencies were recorded since creation, up to this moment. */
  public long count() {
    return buckets.total();
  }

  /** Returns the sum of all latencies since creation. */
  public long sumMicros() {
    return sum.sum();
  }

  /**
   * Returns, for each of the {@linkplain #bucketBoundsMicros bounds}, how many latencies since
   * creation did not exceed it, followed by the count of all.
   */
  public long[] cumulativeCounts() {
    return buckets.cumulative();
  }

  /** Returns the latencies recorded per second over the window. */
  public double qps() {
    return recent.qps();
  }

  /** Returns the mean over the window, or zero if it is empty. */
  public long latency() {
    return recent.mean();
  }

  /** Returns the exact maximum over the window, or zero if it is empty. */
  public long maxLatency() {
    return recent.max();
  }

  /**
   * Returns a percentile over the window, overstated by less than 1%, or zero if it is empty.
   *
   * @param ratio from 0 to 1, such as 0.99
   */
  public long percentile(double ratio) {
    if (!(ratio >= 0 && ratio <= 1)) {
      throw new IllegalArgumentException("ratio must be from 0 to 1, got " + ratio);
    }
    Recent window = recent;
    return Math.min(window.distribution().percentile(ratio), window.max());
  }

  /**
   * Exposes brpc's set of variables, giving up any earlier names. Each is the prefix, less a
   * trailing "latency", and one of {@code _count}, {@code _qps}, {@code _latency}, {@code
   * _max_latency}, {@code _latency_80}, {@code _latency_90}, {@code _latency_99}, {@code
   * _latency_999}, {@code _latency_9999}, {@code _latency_percentiles} and {@code _latency_cdf}.
   *
   * @return false, leaving all unexposed, if any of the names is taken
   * @throws IllegalArgumentException if the prefix is empty
   */
  public boolean expose(String prefix) {
    return variables.expose(this, prefix);
  }

  /** Hides the variables and stops the sampling. Closing twice is harmless. */
  @Override
  public void close() {
    variables.hide();
    sampler.remove(task);
  }

  private synchronized void sample(long nowNanos) {
    long calls = countGrowth.advance(count());
    long total = sumGrowth.advance(sumMicros());
    long elapsed = timeGrowth.advance(nowNanos);
    seconds[nextSecond] = live.drain();
    nextSecond = (nextSecond + 1) % seconds.length;
    // Recorded first and sampled last, so that the maximum covers everything just drained.
    long longest = (long) recentMax.advance(nowNanos);
    recent =
        calls == 0
            ? QUIET
            : new Recent(
                Growth.perSecond(calls, elapsed),
                Math.round((double) total / calls),
                longest,
                Distribution.union(seconds));
  }
}
