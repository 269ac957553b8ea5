package dev.oneport.client.internal.call;

import dev.oneport.bvar.Adder;
import dev.oneport.bvar.Computed;
import dev.oneport.bvar.Variable;
import dev.oneport.client.internal.cluster.Cluster;
import dev.oneport.protocol.internal.service.MethodStats;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A channel's exposed variables. Thread-safe. */
public final class ChannelStats implements AutoCloseable {
  private static final int MAX_NAME_CHARS = 60;

  final Adder retries = new Adder();
  final Adder backups = new Adder();
  final Adder retriesDenied = new Adder();

  private final String prefix;

  // Guarded by this.
  private final List<Variable> exposed = new ArrayList<>();
  private final Map<String, MethodStats> methods = new HashMap<>();
  private boolean closed;

  /** A channel whose name is taken gets a number after it. */
  ChannelStats(String name, String target, Cluster cluster) {
    String base =
        Variable.normalize(
            "rpc_client_" + name.substring(0, Math.min(name.length(), MAX_NAME_CHARS)));
    Computed claim = Computed.ofText(() -> target);
    String free = base;
    for (int number = 2; !claim.expose(free + "_target"); number++) {
      free = base + "_" + number;
    }
    prefix = free;
    exposed.add(claim);
    expose("retry_count", retries);
    expose("backup_count", backups);
    expose("retry_denied_count", retriesDenied);
    expose("server_count", Computed.ofLong(cluster::serverCount));
    expose("healthy_server_count", Computed.ofLong(cluster::healthyCount));
  }

  private synchronized void expose(String name, Variable variable) {
    variable.expose(prefix + "_" + name);
    exposed.add(variable);
  }

  /** Returns a method's statistics, which are exposed from now until the channel closes. */
  public synchronized MethodStats of(String method) {
    MethodStats stats = methods.get(method);
    if (stats == null) {
      stats = new MethodStats(null);
      methods.put(method, stats);
      if (closed) {
        stats.close();
      } else {
        stats.expose(prefix + "_" + method);
      }
    }
    return stats;
  }

  @Override
  public synchronized void close() {
    closed = true;
    exposed.forEach(Variable::close);
    methods.values().forEach(MethodStats::close);
  }
}
