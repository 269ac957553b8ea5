package dev.oneport.bvar;

import java.util.Arrays;

/** How much a running total grew over its last N samples. Confined to the sampling thread. */
final class Growth {
  private final long[] ring;
  private int oldest;

  Growth(int seconds, long initial) {
    ring = new long[seconds];
    Arrays.fill(ring, initial);
  }

  /** Takes the next sample and returns the growth; right even if the total has wrapped around. */
  long advance(long total) {
    long growth = total - ring[oldest];
    ring[oldest] = total;
    oldest = (oldest + 1) % ring.length;
    return growth;
  }

  /** A first sample can come at once, and dividing by so short a time would show a spike. */
  static double perSecond(long growth, long elapsedNanos) {
    return growth / Math.max(1.0, (double) elapsedNanos / Sampler.SECOND_NANOS);
  }
}
