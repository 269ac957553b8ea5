package dev.oneport.protocol.internal.limit;

import dev.oneport.protocol.ConcurrencyLimit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Admits calls up to a limit, which is fixed or follows the measured load. Thread-safe. */
public final class Limiter {
  private final AtomicInteger admitted = new AtomicInteger();
  private final int fixedLimit;
  private final @Nullable AdaptiveLimit adaptive;

  Limiter(int fixedLimit, @Nullable AdaptiveLimit adaptive) {
    this.fixedLimit = fixedLimit;
    this.adaptive = adaptive;
  }

  /** Returns null if there is no limit, so that calls pay nothing. */
  public static @Nullable Limiter of(ConcurrencyLimit limit) {
    if (limit.isAdaptive()) {
      return new Limiter(0, new AdaptiveLimit(System.nanoTime()));
    }
    return limit.calls() == 0 ? null : new Limiter(limit.calls(), null);
  }

  public int limit() {
    return adaptive == null ? fixedLimit : adaptive.limit();
  }

  public boolean tryAcquire() {
    int limit = limit();
    boolean acquired = admitted.getAndUpdate(calls -> calls < limit ? calls + 1 : calls) < limit;
    if (!acquired && adaptive != null) {
      adaptive.onRefusal();
    }
    return acquired;
  }

  public void release() {
    admitted.decrementAndGet();
  }

  /** Learns from an admitted call that has been answered. */
  public void sample(long nowNanos, long latencyNanos, boolean succeeded) {
    if (adaptive != null) {
      adaptive.sample(nowNanos, latencyNanos, succeeded);
    }
  }
}
