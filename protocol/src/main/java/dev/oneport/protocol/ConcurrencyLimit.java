package dev.oneport.protocol;

/** How many calls a server or method admits at once; others are refused at once. Immutable. */
public final class ConcurrencyLimit {
  /** Admits every call. */
  public static final ConcurrencyLimit NONE = new ConcurrencyLimit(0, false);

  /** Finds the limit from measured throughput and latency, like brpc's {@code auto}. */
  public static final ConcurrencyLimit ADAPTIVE = new ConcurrencyLimit(0, true);

  private final int calls;
  private final boolean adaptive;

  private ConcurrencyLimit(int calls, boolean adaptive) {
    this.calls = calls;
    this.adaptive = adaptive;
  }

  /** Admits a fixed number of calls. */
  public static ConcurrencyLimit of(int calls) {
    if (calls < 1) {
      throw new IllegalArgumentException("A concurrency limit must be at least 1, got " + calls);
    }
    return new ConcurrencyLimit(calls, false);
  }

  /** Returns the fixed number, or 0 if there is none. */
  public int calls() {
    return calls;
  }

  /** Returns whether this is {@link #ADAPTIVE}. */
  public boolean isAdaptive() {
    return adaptive;
  }

  @Override
  public String toString() {
    return adaptive ? "auto" : calls == 0 ? "unlimited" : Integer.toString(calls);
  }
}
