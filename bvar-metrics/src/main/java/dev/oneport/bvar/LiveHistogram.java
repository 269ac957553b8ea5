package dev.oneport.bvar;

import java.util.concurrent.atomic.AtomicReference;
import org.HdrHistogram.AtomicHistogram;
import org.jspecify.annotations.Nullable;

/**
 * The latencies recorded since the last sample, to two significant digits. Any thread records, and
 * one at a time drains.
 *
 * <p>Draining subtracts the counts that it has read, so one histogram is enough and writers pay for
 * no hand-over. It takes 26 KB, so it is made by the first record and dropped after a quiet minute.
 */
final class LiveHistogram {
  private static final int QUIET_SECONDS_BEFORE_DROP = 60;

  private final AtomicReference<@Nullable AtomicHistogram> current = new AtomicReference<>();
  private @Nullable AtomicHistogram dropped; // Drained once more, for a writer that still held it.
  private int quietSeconds;

  void record(long micros) {
    AtomicHistogram histogram = current.get();
    if (histogram == null) {
      histogram = create();
    }
    histogram.recordValue(Math.min(micros, Distribution.MAX_MICROS));
  }

  private AtomicHistogram create() {
    AtomicHistogram created = new AtomicHistogram(Distribution.MAX_MICROS, 2);
    AtomicHistogram winner = current.compareAndExchange(null, created);
    return winner == null ? created : winner;
  }

  /** Takes out what was recorded since the last call. Call it once a second. */
  Distribution drain() {
    Distribution drained = drain(current.get());
    if (dropped != null) {
      drained = Distribution.union(drained, drain(dropped));
      dropped = null;
    }
    quietSeconds = drained.isEmpty() ? quietSeconds + 1 : 0;
    if (quietSeconds == QUIET_SECONDS_BEFORE_DROP) {
      dropped = current.getAndSet(null);
      quietSeconds = 0;
    }
    return drained;
  }

  // HdrHistogram's iterators refuse concurrent writers, hence the walk by value.
  private static Distribution drain(@Nullable AtomicHistogram histogram) {
    if (histogram == null || histogram.getTotalCount() == 0) {
      return Distribution.EMPTY;
    }
    Distribution.Builder drained = new Distribution.Builder();
    long max = histogram.getMaxValue();
    for (long value = 0; value <= max; value = histogram.nextNonEquivalentValue(value)) {
      long count = histogram.getCountAtValue(value);
      if (count > 0) {
        histogram.recordValueWithCount(value, -count);
        drained.add(histogram.highestEquivalentValue(value), count);
      }
    }
    return drained.build();
  }
}
