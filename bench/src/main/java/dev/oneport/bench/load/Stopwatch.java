package dev.oneport.bench.load;

import static java.util.Objects.requireNonNull;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** Measures one round, which begins after a lead-in that lets the load settle. */
final class Stopwatch {
  private static final long LEAD_IN_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private record Reading(long nanos, long replies, long serverCpu, long generatorCpu) {}

  private final Exchange timed;
  private final LongSupplier serverCpuNanos;
  private final Histogram latencies = new Histogram(TimeUnit.HOURS.toNanos(1), 3);
  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();
  private final long startNanos = System.nanoTime() + LEAD_IN_NANOS;
  private final long endNanos;
  private long replies;
  private @Nullable Reading first;
  private @Nullable Reading last;

  Stopwatch(Exchange timed, Duration length, LongSupplier serverCpuNanos) {
    this.timed = timed;
    this.serverCpuNanos = serverCpuNanos;
    this.endNanos = startNanos + length.toNanos();
  }

  long endNanos() {
    return endNanos;
  }

  void onReply(Call call, long nowNanos) {
    replies++;
    if (call.exchange == timed && call.startNanos - startNanos >= 0) {
      latencies.recordValue(nowNanos - call.startNanos);
    }
  }

  /** Takes the readings that are due, and returns whether one is still to come. */
  boolean tick(long nowNanos) {
    if (first == null) {
      first = nowNanos - startNanos >= 0 ? read(nowNanos) : null;
    } else if (last == null && nowNanos - endNanos >= 0) {
      last = read(nowNanos);
    }
    return last == null;
  }

  Round round() {
    Reading from = requireNonNull(first);
    Reading to = requireNonNull(last);
    return new Round(
        to.nanos - from.nanos,
        to.replies - from.replies,
        to.serverCpu - from.serverCpu,
        to.generatorCpu - from.generatorCpu,
        latencies);
  }

  private Reading read(long nowNanos) {
    return new Reading(
        nowNanos, replies, serverCpuNanos.getAsLong(), threads.getCurrentThreadCpuTime());
  }
}
