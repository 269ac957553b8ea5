package dev.oneport.http.internal.h2;

/**
 * Bounds the streams that a peer wastes: those that it resets in the read that opens them, and
 * those that we have to reset. Cancelling after any wait is free.
 */
final class ResetAllowance {
  private static final int SECONDS_SAVED = 10;
  private static final long MIN_PER_SECOND = 100;

  /** More than one, or a loop whose calls are refused at once would pay for itself. */
  private static final int ANSWERS_PER_RESET = 4;

  private final long perSecond;
  private long left;
  private long answers;
  private long refilledAt;

  ResetAllowance(long maxStreams, long nowMillis) {
    perSecond = Math.max(maxStreams, MIN_PER_SECOND);
    left = capacity();
    refilledAt = nowMillis;
  }

  long capacity() {
    return perSecond * SECONDS_SAVED;
  }

  void onAnswered() {
    answers++;
  }

  /** Counts wasted streams, and returns false if they were too many. */
  boolean spend(int streams, long nowMillis) {
    long seconds = (nowMillis - refilledAt) / 1000;
    refilledAt += seconds * 1000;
    left = Math.min(left + seconds * perSecond + answers / ANSWERS_PER_RESET, capacity()) - streams;
    answers %= ANSWERS_PER_RESET;
    return left >= 0;
  }
}
