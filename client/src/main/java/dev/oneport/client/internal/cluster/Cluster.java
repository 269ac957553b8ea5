package dev.oneport.client.internal.cluster;

import dev.oneport.client.internal.transport.Connection;
import dev.oneport.client.internal.transport.Dialer;
import dev.oneport.client.internal.transport.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The servers that a target names now. Confined to the loop, except for the counts. */
public final class Cluster {
  private final Dialer dialer;
  private final Wire wire;
  private final Picker picker;

  /** Retired ones too, which may belong to servers that have left. */
  private final Set<Connection> connections = new HashSet<>();

  private volatile List<Endpoint> all = List.of();
  private volatile List<Endpoint> healthy = List.of();

  public Cluster(Dialer dialer, Wire wire, Picker picker) {
    this.dialer = dialer;
    this.wire = wire;
    this.picker = picker;
  }

  /** Any thread. */
  public int serverCount() {
    return all.size();
  }

  /** Any thread. */
  public int healthyCount() {
    return healthy.size();
  }

  /** Replaces the list. Servers that stay keep their connection and their health. */
  public void update(List<InetSocketAddress> addresses) {
    Map<InetSocketAddress, Endpoint> gone = new HashMap<>();
    all.forEach(server -> gone.put(server.address(), server));
    List<Endpoint> now = new ArrayList<>();
    for (InetSocketAddress address : new LinkedHashSet<>(addresses)) {
      Endpoint kept = gone.remove(address);
      now.add(kept != null ? kept : new Endpoint(this, address));
    }
    all = now;
    onHealthChanged();
    gone.values().forEach(Endpoint::remove);
  }

  /**
   * Returns a server that is not to be avoided, or null if there is none. One that is set aside is
   * chosen only for want of another, since it may be back.
   */
  public @Nullable Endpoint pick(List<Endpoint> avoided, long key) {
    List<Endpoint> candidates = without(healthy, avoided);
    if (candidates.isEmpty()) {
      candidates = without(all, avoided);
    }
    return candidates.isEmpty() ? null : picker.pick(candidates, key);
  }

  private static List<Endpoint> without(List<Endpoint> servers, List<Endpoint> avoided) {
    return avoided.isEmpty()
        ? servers
        : servers.stream().filter(server -> !avoided.contains(server)).toList();
  }

  /** Closes the connections that no call has used since the last sweep. */
  public void sweep() {
    List.copyOf(connections).forEach(Connection::sweep);
  }

  public void close() {
    update(List.of());
    List.copyOf(connections).forEach(Connection::close);
  }

  Connection newConnection(Endpoint server) {
    Connection connection = wire.newConnection(dialer, server.address(), server);
    connections.add(connection);
    return connection;
  }

  void forget(Connection connection) {
    connections.remove(connection);
  }

  void onHealthChanged() {
    healthy = all.stream().filter(server -> !server.isSetAside()).toList();
  }

  Future<?> after(long millis, Runnable task) {
    return dialer.loop().eventLoop().schedule(task, millis, TimeUnit.MILLISECONDS);
  }
}
