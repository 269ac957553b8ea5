package dev.oneport.bvar;

import java.util.Arrays;
import java.util.stream.LongStream;

/** Latencies with their counts, taking room only for those that occurred. Immutable. */
final class Distribution {
  /** About 71 minutes. Longer latencies rank as this one. */
  static final long MAX_MICROS = (1L << 32) - 1;

  static final Distribution EMPTY = new Distribution(new long[0]);

  private static final int COUNT_BITS = 31;
  private static final long MAX_COUNT = (1L << COUNT_BITS) - 1;

  /** Ascending; each holds a latency above its count, so that plain sorting orders by latency. */
  private final long[] entries;

  private final long total;

  private Distribution(long[] entries) {
    this.entries = entries;
    long sum = 0;
    for (long entry : entries) {
      sum += entry & MAX_COUNT;
    }
    total = sum;
  }

  static Distribution union(Distribution... parts) {
    int length = 0;
    for (Distribution part : parts) {
      length += part.entries.length;
    }
    if (length == 0) {
      return EMPTY;
    }
    long[] all = new long[length];
    int end = 0;
    for (Distribution part : parts) {
      System.arraycopy(part.entries, 0, all, end, part.entries.length);
      end += part.entries.length;
    }
    Arrays.sort(all);
    return new Distribution(all);
  }

  boolean isEmpty() {
    return total == 0;
  }

  /** Returns the lowest latency that at least {@code ratio} of all do not exceed; 0 if empty. */
  long percentile(double ratio) {
    // Without nextDown, 0.07 * 100 = 7.000000000000001 would be rounded up to the eighth.
    long rank = (long) Math.ceil(Math.nextDown(ratio * total));
    long seen = 0;
    for (long entry : entries) {
      seen += entry & MAX_COUNT;
      if (seen >= rank) {
        return entry >>> COUNT_BITS;
      }
    }
    return 0;
  }

  /** Takes latencies in ascending order. */
  static final class Builder {
    private final LongStream.Builder entries = LongStream.builder();

    void add(long micros, long count) {
      entries.add(micros << COUNT_BITS | Math.min(count, MAX_COUNT));
    }

    Distribution build() {
      return new Distribution(entries.build().toArray());
    }
  }
}
