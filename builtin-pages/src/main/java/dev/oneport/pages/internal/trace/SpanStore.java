package dev.oneport.pages.internal.trace;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The latest calls of three kinds, each in a ring of its own, so that a flood of ordinary calls
 * pushes out no slow or failed one. Thread-safe.
 */
public final class SpanStore {
  /** Why a call is kept. */
  public enum Reason {
    SAMPLED,
    SLOW,
    FAILED
  }

  /** Calls kept for each reason. */
  public static final int CAPACITY = 1000;

  private static final long SECOND_NANOS = 1_000_000_000;

  /** Each is guarded by itself. */
  private final Map<Reason, Deque<Span>> rings =
      Map.of(
          Reason.SAMPLED, new ArrayDeque<>(),
          Reason.SLOW, new ArrayDeque<>(),
          Reason.FAILED, new ArrayDeque<>());

  /** When the samples taken so far will have been earned at the allowed rate. */
  private final AtomicLong samplesEarnedAt = new AtomicLong(System.nanoTime() - SECOND_NANOS);

  /** Returns why to keep a call that has ended, or null. How long a stream lasts is no reason. */
  @Nullable Reason reasonToKeep(boolean failed, long latencyNanos, boolean streaming) {
    if (failed) {
      return Reason.FAILED;
    }
    if (!streaming && latencyNanos >= TraceFlags.SLOW_MILLIS.get() * 1_000_000L) {
      return Reason.SLOW;
    }
    return takeSample() ? Reason.SAMPLED : null;
  }

  /** A bucket that holds one second's samples. Under load, most calls only read it. */
  private boolean takeSample() {
    int rate = TraceFlags.SAMPLES_PER_SECOND.get();
    long now = System.nanoTime();
    while (rate > 0) {
      long earnedAt = samplesEarnedAt.get();
      long next = now + Math.max(earnedAt - now, -SECOND_NANOS) + SECOND_NANOS / rate;
      if (next - now > 0) {
        return false;
      }
      if (samplesEarnedAt.compareAndSet(earnedAt, next)) {
        return true;
      }
    }
    return false;
  }

  void add(Reason reason, Span span) {
    Deque<Span> ring = requireNonNull(rings.get(reason));
    synchronized (ring) {
      if (ring.size() == CAPACITY) {
        ring.removeFirst();
      }
      ring.addLast(span);
    }
  }

  /** Returns a copy of the calls that are kept for one reason. */
  public List<Span> spans(Reason reason) {
    Deque<Span> ring = requireNonNull(rings.get(reason));
    synchronized (ring) {
      return List.copyOf(ring);
    }
  }
}
