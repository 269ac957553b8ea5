package dev.oneport.client.internal.call;

/**
 * Lets retries add only a share to the calls, so that they cannot multiply an outage. Each call
 * earns part of a retry, and a burst of them can be saved up. Confined to the loop.
 */
public final class RetryBudget {
  private final double share;
  private final int burst;
  private double saved;

  public RetryBudget(double share, int burst) {
    this.share = share;
    this.burst = burst;
    saved = burst;
  }

  void onCall() {
    saved = Math.min(saved + share, burst);
  }

  /** A backup only saves time, so it leaves half the burst to the retries, which save calls. */
  boolean trySpend(boolean backup) {
    int kept = backup ? burst / 2 : 0;
    if (saved < 1 + kept) {
      return false;
    }
    saved--;
    return true;
  }
}
