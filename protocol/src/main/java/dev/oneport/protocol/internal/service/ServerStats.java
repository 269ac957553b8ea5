package dev.oneport.protocol.internal.service;

import dev.oneport.bvar.Adder;
import dev.oneport.bvar.Computed;
import dev.oneport.bvar.PerSecond;
import dev.oneport.bvar.Variable;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** What is counted for a whole server. Thread-safe. */
public final class ServerStats implements AutoCloseable {
  private final String prefix;
  private final Instant startTime = Instant.now();
  private final List<Variable> exposed = new CopyOnWriteArrayList<>();
  private final Adder errors = new Adder();
  private final Adder unknownProtocols = new Adder();
  private final Adder timedOutConnections = new Adder();
  private final Adder loopStalls = new Adder();

  public ServerStats(String prefix) {
    this.prefix = prefix;
    expose("error", errors);
    expose("eps", PerSecond.of(errors));
    expose("unknown_protocol_count", unknownProtocols);
    expose("connection_timeout_count", timedOutConnections);
    expose("io_thread_stall_count", loopStalls);
    expose("start_time", Computed.ofText(startTime::toString));
    expose("uptime", Computed.ofLong(() -> Duration.between(startTime, Instant.now()).toSeconds()));
  }

  /** Exposes a variable under the server's prefix, until the server closes. */
  public void expose(String name, Variable variable) {
    variable.expose(prefix + "_" + name);
    exposed.add(variable);
  }

  /** Returns the variables that were given to {@link #expose}. */
  public List<Variable> variables() {
    return Collections.unmodifiableList(exposed);
  }

  /** Returns what the names of the server's variables start with, such as {@code rpc_server_80}. */
  public String prefix() {
    return prefix;
  }

  public Instant startTime() {
    return startTime;
  }

  /** Counts the requests that failed before a method was chosen. */
  public Adder errors() {
    return errors;
  }

  /** Counts the connections whose first bytes no protocol knew. */
  public Adder unknownProtocols() {
    return unknownProtocols;
  }

  public Adder timedOutConnections() {
    return timedOutConnections;
  }

  public Adder loopStalls() {
    return loopStalls;
  }

  @Override
  public void close() {
    exposed.forEach(Variable::close);
  }
}
