package dev.oneport.bench.load;

import org.HdrHistogram.Histogram;

/**
 * What one timed stretch of load gave.
 *
 * @param replies the replies that arrived in it, all of them right
 * @param serverCpuNanos the server's CPU time, user and kernel
 * @param generatorCpuNanos the same for the generator's thread
 * @param latencies in nanoseconds, of the calls that were due in it, without deliberately slow ones
 */
public record Round(
    long nanos, long replies, long serverCpuNanos, long generatorCpuNanos, Histogram latencies) {
  /** Returns the throughput. */
  public double callsPerSecond() {
    return replies * 1e9 / nanos;
  }

  /** Returns the server's CPU time per reply. */
  public double cpuMicrosPerCall() {
    return serverCpuNanos / 1e3 / replies;
  }
}
