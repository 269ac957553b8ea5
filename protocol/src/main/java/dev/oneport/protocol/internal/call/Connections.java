package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.internal.thread.IoLoop;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The connections of one I/O loop, and the clock of their timeouts. Confined unless noted. */
public final class Connections {
  final ServerContext server;
  final IoLoop loop;
  final long tickMillis;

  /** Moves at each sweep, so that reads and calls need not ask the system for the time. */
  long nowMillis = System.nanoTime() / 1_000_000;

  private final Set<ServerConnection> open = ConcurrentHashMap.newKeySet();

  Connections(ServerContext server, IoLoop loop) {
    this.server = server;
    this.loop = loop;
    long shortest =
        Stream.of(
                Limit.FIRST_BYTE_TIMEOUT_MILLIS,
                Limit.HEAD_TIMEOUT_MILLIS,
                Limit.STALL_TIMEOUT_MILLIS,
                Limit.IDLE_TIMEOUT_MILLIS)
            .mapToLong(server.limits()::get)
            .min()
            .orElseThrow();
    tickMillis = Math.max(5, Math.min(shortest / 8, 1000));
    loop.eventLoop()
        .scheduleWithFixedDelay(this::sweep, tickMillis, tickMillis, TimeUnit.MILLISECONDS);
  }

  /** Returns the live set. Any thread. */
  Set<ServerConnection> all() {
    return open;
  }

  /** Any thread. */
  void drain() {
    loop.execute(() -> open.forEach(ServerConnection::drain));
  }

  private void sweep() {
    nowMillis = System.nanoTime() / 1_000_000;
    for (ServerConnection connection : open) {
      try {
        connection.sweep();
      } catch (RuntimeException | Error e) {
        connection.fail(e); // A periodic task that throws would never run again.
      }
    }
  }
}
