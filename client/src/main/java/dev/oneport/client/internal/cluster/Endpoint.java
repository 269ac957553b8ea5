package dev.oneport.client.internal.cluster;

import dev.oneport.client.internal.transport.Connection;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * One server, its connection and its health. After a fault it is set aside, and probed with new
 * connections at growing intervals. Confined to the loop.
 */
public final class Endpoint implements Connection.Owner {
  private static final long FIRST_PROBE_MILLIS = 100;
  private static final long LAST_PROBE_MILLIS = 3000;

  /**
   * So many deadlines in a row, with no byte from the server, mean that it or the route is dead.
   */
  private static final int MAX_SILENT_TIMEOUTS = 5;

  private final Cluster cluster;
  private final InetSocketAddress address;
  private final long hash;

  private @Nullable Connection current;
  private @Nullable Future<?> probe;
  private long probeMillis = FIRST_PROBE_MILLIS;
  private boolean setAside;
  private boolean removed;
  private int calls;
  private int silentTimeouts;
  private long bytesAtLastTimeout;

  Endpoint(Cluster cluster, InetSocketAddress address) {
    this.cluster = cluster;
    this.address = address;
    hash = Picker.hash(NetUtil.toSocketAddressString(address));
  }

  public InetSocketAddress address() {
    return address;
  }

  public boolean isSetAside() {
    return setAside;
  }

  /** Returns whether new calls would go on that connection. */
  public boolean uses(Connection connection) {
    return current == connection;
  }

  int calls() {
    return calls;
  }

  long hash() {
    return hash;
  }

  /** Counts a call until {@link #leave}, and returns the connection for it. */
  public Connection enter() {
    calls++;
    return connection();
  }

  public void leave() {
    calls--;
  }

  public void onSuccess() {
    probeMillis = FIRST_PROBE_MILLIS;
  }

  /** A call's deadline has passed on {@code connection}. */
  public void onTimeout(Connection connection) {
    if (!uses(connection) || !connection.wasReady()) {
      return;
    }
    silentTimeouts = connection.bytesIn() == bytesAtLastTimeout ? silentTimeouts + 1 : 1;
    bytesAtLastTimeout = connection.bytesIn();
    if (silentTimeouts >= MAX_SILENT_TIMEOUTS) {
      connection.retire("The server has stopped answering", true);
    }
  }

  private Connection connection() {
    Connection connection = current;
    if (connection == null) {
      connection = cluster.newConnection(this);
      current = connection;
      silentTimeouts = 0;
      connection.open();
    }
    return connection;
  }

  @Override
  public void onReady(Connection connection) {
    stopProbing();
    markSetAside(false);
  }

  @Override
  public void onRetired(Connection connection, boolean fault) {
    current = null;
    if (removed || !(fault || setAside)) {
      return;
    }
    markSetAside(true);
    if (probe == null) {
      probe = cluster.after(probeMillis, this::sendProbe);
      probeMillis = Math.min(2 * probeMillis, LAST_PROBE_MILLIS);
    }
  }

  @Override
  public void onClosed(Connection connection) {
    cluster.forget(connection);
  }

  private void sendProbe() {
    probe = null;
    connection();
  }

  private void stopProbing() {
    if (probe != null) {
      probe.cancel(false);
      probe = null;
    }
  }

  private void markSetAside(boolean now) {
    if (setAside != now) {
      setAside = now;
      cluster.onHealthChanged();
    }
  }

  /** The server has left the list. Calls that were sent to it may finish. */
  void remove() {
    removed = true;
    stopProbing();
    if (current != null) {
      current.retire("The server has left the target's list", false);
    }
  }

  @Override
  public String toString() {
    return describe(address);
  }

  /** Returns {@code ip:port}, or {@code name/ip:port} for a server that was found by its name. */
  public static String describe(InetSocketAddress address) {
    String host = NetUtil.toAddressString(address.getAddress());
    String text = NetUtil.toSocketAddressString(host, address.getPort());
    String name = address.getHostString();
    return NetUtil.isValidIpV4Address(name) || NetUtil.isValidIpV6Address(name)
        ? text
        : name + "/" + text;
  }
}
