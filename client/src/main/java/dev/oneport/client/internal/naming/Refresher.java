package dev.oneport.client.internal.naming;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.text.ThrottledLog;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The thread that looks a target up again and again, so that no I/O thread waits for DNS or a disk.
 * A look-up that fails or finds nothing leaves the last list in force.
 */
public final class Refresher {
  /** Called on the refresher's thread. */
  public interface Listener {
    /** The list has changed. It is never empty, and all of it is resolved. */
    void onServers(List<InetSocketAddress> servers);

    void onFailure(String reason);
  }

  private static final ThrottledLog LOG = new ThrottledLog(Refresher.class);

  /** How soon to try again while no server is known at all. */
  private static final long EAGER_MILLIS = 500;

  private final String name;
  private final Target target;
  private final Listener listener;
  private final Thread thread;
  private volatile boolean closed;

  // Confined to the thread.
  private Map<InetSocketAddress, InetSocketAddress> resolved = Map.of();
  private List<InetSocketAddress> current;
  private String lastFailure = "";

  public Refresher(String name, Target target, Listener listener, String threadName) {
    this.name = name;
    this.target = target;
    this.listener = listener;
    current = target.known();
    thread = new Thread(this::run, threadName);
    thread.setDaemon(true);
  }

  /** Starts the thread, unless the target never changes. */
  public void start() {
    if (target.source() != null) {
      thread.start();
    }
  }

  /** Waits that long for the thread to end. The JDK cannot interrupt a DNS query. */
  public void close(long millis) throws InterruptedException {
    closed = true;
    thread.interrupt();
    thread.join(millis);
  }

  private void run() {
    while (!closed) {
      refresh();
      long millis =
          Math.min(target.refreshMillis(), current.isEmpty() ? EAGER_MILLIS : Long.MAX_VALUE);
      if (!closed) {
        Thread.interrupted(); // A naming service may have set it; closing sets the flag first.
        sleep(millis);
      }
    }
  }

  private void sleep(long millis) {
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    while (!closed && end - System.nanoTime() > 0) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }

  private void refresh() {
    try {
      List<InetSocketAddress> servers = resolve(requireNonNull(target.source()).call());
      lastFailure = "";
      if (!servers.equals(current)) {
        current = servers;
        listener.onServers(servers);
      }
    } catch (Exception | LinkageError | AssertionError e) {
      String reason =
          Excerpt.of(e instanceof IllegalArgumentException ? "" + e.getMessage() : "" + e);
      if (!closed && !reason.equals(lastFailure)) {
        LOG.warn("Cannot look up {}, which keeps its {} servers: {}", name, current.size(), reason);
        listener.onFailure(reason);
      }
      lastFailure = reason;
    }
  }

  /** A host that does not resolve keeps its last address, and costs the others nothing. */
  private List<InetSocketAddress> resolve(List<InetSocketAddress> given)
      throws UnknownHostException {
    Map<InetSocketAddress, InetSocketAddress> now = new LinkedHashMap<>();
    for (InetSocketAddress server : given) {
      InetSocketAddress found =
          server.isUnresolved()
              ? new InetSocketAddress(server.getHostString(), server.getPort())
              : server;
      found = found.isUnresolved() ? resolved.get(server) : found;
      if (found != null) {
        now.put(server, found);
      }
    }
    if (given.isEmpty()) {
      throw new IllegalArgumentException("the naming service lists no server");
    }
    if (now.isEmpty()) {
      throw new UnknownHostException(given.get(0).getHostString());
    }
    resolved = now;
    return List.copyOf(now.values());
  }
}
