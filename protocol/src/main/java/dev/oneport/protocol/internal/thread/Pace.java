package dev.oneport.protocol.internal.thread;

/**
 * Whether a kind of job tends to hold its thread. Workers call in a successor before they start a
 * slow one. Thread-safe by being only a hint: lost updates do no harm.
 */
public final class Pace {
  /** For jobs that are expected to block. */
  public static final Pace SLOW = new Pace(true);

  /** About the cost of waking another thread, several times over. */
  private static final long SLOW_NANOS = 100_000;

  private static final int SLOW_STEP = 4;
  private static final int SLOW_SCORE = 2 * SLOW_STEP;
  private static final int TOP_SCORE = 4 * SLOW_STEP;

  private final boolean alwaysSlow;
  private int score;

  public Pace() {
    this(false);
  }

  private Pace(boolean alwaysSlow) {
    this.alwaysSlow = alwaysSlow;
  }

  boolean isSlow() {
    return alwaysSlow || score >= SLOW_SCORE;
  }

  void record(long nanos) {
    int before = score;
    int after =
        nanos > SLOW_NANOS ? Math.min(before + SLOW_STEP, TOP_SCORE) : Math.max(before - 1, 0);
    if (after != before) { // Steady jobs write nothing, so the cache line stays shared.
      score = after;
    }
  }
}
