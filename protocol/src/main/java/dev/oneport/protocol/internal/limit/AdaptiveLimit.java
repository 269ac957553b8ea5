package dev.oneport.protocol.internal.limit;

import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;

/**
 * Finds a concurrency limit by Little's law, as brpc's {@code auto} does: the best throughput times
 * the latency without queueing, plus some room to explore. Thread-safe.
 */
final class AdaptiveLimit {
  private static final int FIRST_LIMIT = 40;
  private static final long SECOND = 1_000_000_000;
  private static final long SAMPLE_GAP_NANOS = 100_000;
  private static final int FULL_WINDOW = 200;
  private static final int LEAST_WINDOW = 100;
  private static final double LEAST_ROOM = 0.06;
  private static final double MOST_ROOM = 0.3;
  private static final double ROOM_STEP = 0.02;

  private final int floor;
  private final LongAdder successes = new LongAdder();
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
  private long remeasureAt;
  private long queueEmptyAt;
  private boolean remeasuring;

  AdaptiveLimit(int floor) {
    this.floor = floor;
  }

  int limit() {
    return limit;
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
    if (remeasuring && now - queueEmptyAt < 0) {
      return;
    }
    if (!started || remeasuring) {
      started = true;
      remeasuring = false;
      unloadedNanos = 0;
      remeasureAt = now + ThreadLocalRandom.current().nextLong(25 * SECOND, 50 * SECOND);
      startWindow(now);
    }
    samples++;
    sampledNanos += latencyNanos;
    sampledSuccesses += succeeded ? 1 : 0;
    long span = now - windowStart;
    if (samples >= FULL_WINDOW || span >= SECOND) {
      if (samples >= LEAST_WINDOW) {
        adjust(now, successes.sum() * (double) SECOND / Math.max(span, 1));
      }
      startWindow(now);
    }
  }

  private void startWindow(long now) {
    windowStart = now;
    samples = 0;
    sampledSuccesses = 0;
    sampledNanos = 0;
    successes.reset();
  }

  private void adjust(long now, double qps) {
    if (sampledSuccesses == 0) {
      limit = Math.max(limit / 2, floor);
      return;
    }
    double latency = (double) sampledNanos / sampledSuccesses;
    unloadedNanos =
        unloadedNanos == 0 ? latency : Math.min(unloadedNanos, 0.9 * unloadedNanos + 0.1 * latency);
    bestQps = Math.max(qps, 0.99 * bestQps + 0.01 * qps);
    double factor;
    if (now - remeasureAt >= 0) {
      // Latency without queueing can be seen only by admitting too little for a moment.
      remeasuring = true;
      queueEmptyAt = now + (long) (2 * latency);
      factor = 0.9;
    } else {
      boolean hasSlack =
          latency <= unloadedNanos * (1 + LEAST_ROOM) || qps <= bestQps / (1 + LEAST_ROOM);
      room =
          hasSlack ? Math.min(room + ROOM_STEP, MOST_ROOM) : Math.max(room - ROOM_STEP, LEAST_ROOM);
      factor = 1 + room;
    }
    limit = (int) Math.max(Math.ceil(bestQps * unloadedNanos / SECOND * factor), floor);
  }
}
