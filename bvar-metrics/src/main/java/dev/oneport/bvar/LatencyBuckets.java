package dev.oneport.bvar;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;

/** Counts latencies since creation, in buckets that are the same in every process. Lock-free. */
final class LatencyBuckets {
  private static final long[] BOUNDS_MICROS = {
    25,
    50,
    100,
    250,
    500,
    1_000,
    2_500,
    5_000,
    10_000,
    25_000,
    50_000,
    100_000,
    250_000,
    500_000,
    1_000_000,
    2_500_000,
    5_000_000,
    10_000_000,
    30_000_000,
    60_000_000
  };

  /** By a value's bit length, its lowest possible bucket. It lies there or in the next. */
  private static final byte[] FIRST_CANDIDATE = new byte[Long.SIZE];

  /** The bounds and a last one that nothing exceeds. */
  private static final long[] LIMITS = Arrays.copyOf(BOUNDS_MICROS, BOUNDS_MICROS.length + 1);

  static {
    LIMITS[BOUNDS_MICROS.length] = Long.MAX_VALUE;
    byte bucket = 0;
    for (int bits = 1; bits < Long.SIZE; bits++) {
      while (LIMITS[bucket] < 1L << (bits - 1)) {
        bucket++;
      }
      FIRST_CANDIDATE[bits] = bucket;
    }
  }

  private final AtomicLongArray counts = new AtomicLongArray(LIMITS.length);

  static long[] boundsMicros() {
    return BOUNDS_MICROS.clone();
  }

  /** Takes a value that is not negative. Each bound is at least twice the one before. */
  void record(long micros) {
    int bucket = FIRST_CANDIDATE[Long.SIZE - Long.numberOfLeadingZeros(micros)];
    counts.getAndIncrement(micros > LIMITS[bucket] ? bucket + 1 : bucket);
  }

  long total() {
    long total = 0;
    for (int i = 0; i < LIMITS.length; i++) {
      total += counts.get(i);
    }
    return total;
  }

  long[] cumulative() {
    long[] cumulative = new long[LIMITS.length];
    long total = 0;
    for (int i = 0; i < cumulative.length; i++) {
      total += counts.get(i);
      cumulative[i] = total;
    }
    return cumulative;
  }
}
