package dev.oneport.protocol.internal.limit;

import java.util.SplittableRandom;
import java.util.concurrent.atomic.LongAdder;

/**
 * Finds a concurrency limit by Little's law, as brpc's {@code auto} does: the best throughput times
 * the latency without queueing, plus some room to explore. Thread-safe.
 */
final class AdaptiveLimit {
  private static final int FIRST_LIMIT = 40;
  private static final int LEAST_LIMIT = 4;
  private static final long SECOND = 1_000_000_000;
  private static final long SAMPLE_GAP_NANOS = 100_000;
  private static final int FULL_WINDOW = 200;
  private static final int LEAST_WINDOW = 20;
  private static final double LEAST_ROOM = 0.06;
  private static final double MOST_ROOM = 0.3;
  private static final double ROOM_STEP = 0.02;

  /** A shorter wait is no overload. Quick calls come in batches, far above their mean number. */
  private static final long HARMLESS_NANOS = 5_000_000;

  /** Calls that arrive at random vary by the root of their mean. The most room covers three. */
  private static final double ROOM_FOR_CHANCE = 3 / MOST_ROOM;

  /** With fewer refusals per success, the limit is not what shapes the latency. */
  private static final double FEW_REFUSALS = 0.02;

  private final LongAdder successes = new LongAdder();
  private final LongAdder refusals = new LongAdder();
  private volatile int limit = FIRST_LIMIT;
  private volatile long lastSample;
  private volatile boolean started;

  // Guarded by this.
  private long windowStart;
  private int samples;
  private int sampledSuccesses;
  private long sampledNanos;
  private double unloadedNanos;
  private double bestQps;
  private double room = MOST_ROOM;
  private final SplittableRandom jitter;
  private long remeasureAt;
  private boolean probing;

  /** The seed spreads the moments at which servers measure afresh. */
  AdaptiveLimit(long seed) {
    jitter = new SplittableRandom(seed);
  }

  int limit() {
    return limit;
  }

  void onRefusal() {
    refusals.increment();
  }

  void sample(long now, long latencyNanos, boolean succeeded) {
    if (succeeded) {
      successes.increment();
    }
    if (!started || now - lastSample >= SAMPLE_GAP_NANOS) {
      lastSample = now;
      add(now, latencyNanos, succeeded);
    }
  }

  private synchronized void add(long now, long latencyNanos, boolean succeeded) {
    if (!started) {
      started = true;
      remeasureAt = now;
      startWindow(now);
    }
    if (now - windowStart < 0) {
      successes.reset(); // A probe waits for the queue to empty.
      return;
    }
    samples++;
    sampledNanos += latencyNanos;
    sampledSuccesses += succeeded ? 1 : 0;
    long span = now - windowStart;
    if (samples >= FULL_WINDOW || (span >= SECOND && samples >= LEAST_WINDOW)) {
      startWindow(now + adjust(now, successes.sum() * (double) SECOND / Math.max(span, 1)));
    }
  }

  private void startWindow(long start) {
    windowStart = start;
    samples = 0;
    sampledSuccesses = 0;
    sampledNanos = 0;
    successes.reset();
    refusals.reset();
  }

  /** Sets the limit from a finished window, and returns how long to wait before the next. */
  private long adjust(long now, double qps) {
    if (sampledSuccesses == 0) {
      limit = Math.max(limit / 2, LEAST_LIMIT);
      return 0;
    }
    double latency = (double) sampledNanos / sampledSuccesses;
    bestQps = Math.max(qps, 0.99 * bestQps + 0.01 * qps);
    if (now - remeasureAt >= 0) {
      // Under load, latency without queueing shows only when too little is admitted for a moment.
      // That goes on for as long as it shortens the latency.
      probing =
          probing
              ? latency < 0.75 * unloadedNanos
              : refusals.sum() > FEW_REFUSALS * (double) successes.sum();
      unloadedNanos = latency;
      if (probing && latency > HARMLESS_NANOS) {
        limit = (int) Math.max(Math.min(callsAtCapacity(), limit) / 2, 1);
        return (long) (2 * latency);
      }
      probing = false;
      remeasureAt = now + jitter.nextLong(25 * SECOND, 50 * SECOND);
    }
    unloadedNanos = Math.min(unloadedNanos, 0.9 * unloadedNanos + 0.1 * latency);
    boolean hasSlack =
        latency <= Math.max(unloadedNanos, HARMLESS_NANOS) * (1 + LEAST_ROOM)
            || qps <= bestQps / (1 + LEAST_ROOM);
    room =
        hasSlack ? Math.min(room + ROOM_STEP, MOST_ROOM) : Math.max(room - ROOM_STEP, LEAST_ROOM);
    double calls = callsAtCapacity();
    limit =
        (int)
            Math.max(
                Math.ceil(calls + room * (calls + ROOM_FOR_CHANCE * Math.sqrt(calls))),
                LEAST_LIMIT);
    return 0;
  }

  private double callsAtCapacity() {
    return bestQps * Math.max(unloadedNanos, HARMLESS_NANOS) / SECOND;
  }
}
