package dev.oneport.bvar;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/** The largest or smallest value recorded, overall and for each window that watches. */
final class Extreme {
  private final Rollup direction;
  private final long none;
  private final AtomicLong overall;
  private volatile AtomicLong[] watchers = {}; // Copied on write, under this.

  Extreme(Rollup direction) {
    this.direction = direction;
    this.none = direction == Rollup.MAX ? Long.MIN_VALUE : Long.MAX_VALUE;
    this.overall = new AtomicLong(none);
  }

  void record(long value) {
    offer(overall, value);
    for (AtomicLong watcher : watchers) {
      offer(watcher, value);
    }
  }

  // Most values set no record, and then the cache line is only read.
  private void offer(AtomicLong cell, long value) {
    long seen = cell.get();
    while (pick(seen, value) != seen && !cell.compareAndSet(seen, value)) {
      seen = cell.get();
    }
  }

  private long pick(long a, long b) {
    return direction == Rollup.MAX ? Math.max(a, b) : Math.min(a, b);
  }

  long value() {
    return orZero(overall.get());
  }

  private long orZero(long value) {
    return value == none ? 0 : value;
  }

  /** Starts to follow the extreme of the last {@code seconds}. */
  synchronized Window.Source watch(int seconds) {
    Recent recent = new Recent(seconds);
    AtomicLong[] more = Arrays.copyOf(watchers, watchers.length + 1);
    more[more.length - 1] = recent.thisSecond;
    watchers = more;
    return recent;
  }

  private synchronized void unwatch(AtomicLong cell) {
    watchers = Arrays.stream(watchers).filter(other -> other != cell).toArray(AtomicLong[]::new);
  }

  private final class Recent implements Window.Source {
    final AtomicLong thisSecond = new AtomicLong(none);
    private final long[] ring;
    private int next;

    Recent(int seconds) {
      ring = new long[seconds];
      Arrays.fill(ring, none);
    }

    @Override
    public double advance(long nowNanos) {
      ring[next] = thisSecond.getAndSet(none);
      next = (next + 1) % ring.length;
      long extreme = none;
      for (long second : ring) {
        extreme = pick(extreme, second);
      }
      return (double) orZero(extreme);
    }

    @Override
    public void release() {
      unwatch(thisSecond);
    }
  }
}
