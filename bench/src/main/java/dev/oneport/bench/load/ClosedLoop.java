package dev.oneport.bench.load;

import java.util.List;

/** Keeps a number of calls open on every connection: the server sets the rate. */
final class ClosedLoop implements Pace {
  private final Exchange exchange;
  private final int depth;
  private final long endNanos;

  /** Starts sending. */
  ClosedLoop(List<Client> clients, Exchange exchange, int depth, long endNanos) {
    this.exchange = exchange;
    this.depth = depth;
    this.endNanos = endNanos;
    for (Client client : clients) {
      client.fill(exchange, depth, System.nanoTime());
      client.flush();
    }
  }

  @Override
  public boolean tick(long nowNanos) {
    return nowNanos - endNanos < 0;
  }

  @Override
  public void onReadsDone(Client client) {
    // An HTTP/1.1 pipeline goes out in whole batches, as wrk sends it.
    if (exchange.wire() != Wire.HTTP1 || client.openCalls() == 0) {
      long now = System.nanoTime();
      if (tick(now)) {
        client.fill(exchange, depth, now);
      }
    }
  }

  @Override
  public boolean spins() {
    return false;
  }
}
