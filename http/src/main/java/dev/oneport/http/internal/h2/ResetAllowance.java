package dev.oneport.http.internal.h2;

/**
 * Bounds the streams that a peer wastes: those that it resets in the breath that opens them, and
 * those that we have to reset. Cancelling after any wait is free, and each answer earns one back.
 */
final class ResetAllowance {
  private static final int SECONDS_SAVED = 10;
  private static final long MIN_PER_SECOND = 100;

  private final long perSecond;
  private long left;
  private long refilledAt;

  ResetAllowance(long maxStreams, long nowMillis) {
    perSecond = Math.max(maxStreams, MIN_PER_SECOND);
    left = capacity();
    refilledAt = nowMillis;
  }

  long capacity() {
    return perSecond * SECONDS_SAVED;
  }

  void earn() {
    left++;
  }

  /** Counts one wasted stream, and returns false if that was one too many. */
  boolean spend(long nowMillis) {
    long seconds = (nowMillis - refilledAt) / 1000;
    refilledAt += seconds * 1000;
    left = Math.min(left + seconds * perSecond, capacity()) - 1;
    return left >= 0;
  }
}
