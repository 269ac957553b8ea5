package dev.oneport.protocol.internal.call;

import java.util.ArrayDeque;

/** How fast a connection's counters have grown, from samples of them. Thread-safe. */
public final class TrafficRates {
  /** Bytes and calls, in each direction, in one period. */
  public record Amounts(long bytesIn, long callsIn, long bytesOut, long callsOut) {
    static final Amounts NONE = new Amounts(0, 0, 0, 0);

    private Amounts since(Amounts earlier, double scale) {
      return equals(earlier)
          ? NONE
          : new Amounts(
              Math.round((bytesIn - earlier.bytesIn) * scale),
              Math.round((callsIn - earlier.callsIn) * scale),
              Math.round((bytesOut - earlier.bytesOut) * scale),
              Math.round((callsOut - earlier.callsOut) * scale));
    }
  }

  private record Sample(long millis, Amounts totals) {}

  private static final long SECOND = 1000;
  private static final long MINUTE = 60 * SECOND;
  private static final long STEP = 10 * SECOND;

  /** A sample every ten seconds, oldest first, of which only the first may be a minute old. */
  private final ArrayDeque<Sample> steps = new ArrayDeque<>(8);

  private Sample last;
  private Amounts lastSecond = Amounts.NONE;
  private Amounts lastMinute = Amounts.NONE;

  TrafficRates(long nowMillis) {
    last = new Sample(nowMillis, Amounts.NONE);
    steps.add(last);
  }

  /** Returns what passed in the last whole second. */
  public synchronized Amounts perSecond() {
    return lastSecond;
  }

  /** Returns what passed in the last minute, or since the connection opened if that is later. */
  public synchronized Amounts perMinute() {
    return lastMinute;
  }

  synchronized void sample(long nowMillis, Traffic traffic) {
    long elapsed = nowMillis - last.millis;
    if (elapsed < SECOND) {
      return;
    }
    Amounts totals =
        new Amounts(traffic.bytesIn, traffic.callsIn, traffic.bytesOut, traffic.callsOut);
    lastSecond = totals.since(last.totals, (double) SECOND / elapsed);
    last = new Sample(nowMillis, totals);
    if (nowMillis - steps.getLast().millis >= STEP) {
      steps.add(last);
    }
    Sample oldest = steps.remove();
    while (!steps.isEmpty() && nowMillis - steps.getFirst().millis >= MINUTE) {
      oldest = steps.remove();
    }
    steps.addFirst(oldest);
    lastMinute =
        totals.since(oldest.totals, Math.min(1, (double) MINUTE / (nowMillis - oldest.millis)));
  }
}
