package dev.oneport.bench.load;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.LongFunction;

/**
 * Sends calls on a timetable, each on a connection that has none open. A call that finds no such
 * connection is sent late and still timed from when it was due, so a stall counts against every
 * call that it held up.
 */
final class FixedRate implements Pace {
  private final Set<Client> idle;
  private final LongFunction<Exchange> exchanges;
  private final double nanosPerCall;
  private final long startNanos;
  private final long endNanos;
  private long sent;

  /** The n-th call is {@code exchanges.apply(n)}. */
  FixedRate(
      List<Client> clients,
      LongFunction<Exchange> exchanges,
      double callsPerSecond,
      long startNanos,
      long endNanos) {
    this.idle = new LinkedHashSet<>(clients);
    this.exchanges = exchanges;
    this.nanosPerCall = 1e9 / callsPerSecond;
    this.startNanos = startNanos;
    this.endNanos = endNanos;
  }

  @Override
  public boolean tick(long nowNanos) {
    // One call a tick, so that a backlog does not keep the thread from reading replies.
    long due = startNanos + (long) (sent * nanosPerCall);
    if (due - endNanos >= 0) {
      return false;
    }
    if (due - nowNanos <= 0 && !idle.isEmpty()) {
      Client client = idle.iterator().next();
      idle.remove(client);
      client.fill(exchanges.apply(sent++), 1, due);
      client.flush();
    }
    return true;
  }

  @Override
  public void onReadsDone(Client client) {
    if (client.openCalls() == 0) {
      idle.add(client);
    }
  }

  @Override
  public boolean spins() {
    return true;
  }
}
