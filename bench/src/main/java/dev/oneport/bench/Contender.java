package dev.oneport.bench;

import dev.oneport.bench.load.Wire;
import java.util.Set;

/** The servers that can be measured. */
enum Contender {
  ONEPORT("oneport", Wire.values()),
  ONEPORT_NB("oneport-nb", Wire.values()),
  PREVIOUS("previous", Wire.values()),
  PREVIOUS_NB("previous-nb", Wire.values()),
  NETTY("netty", Wire.values()),
  VERTX("vertx", Wire.HTTP1),
  ARMERIA("armeria", Wire.HTTP1, Wire.GRPC),
  GRPC("grpc", Wire.GRPC),
  BRPC("brpc", Wire.values());

  private final String label;

  @SuppressWarnings("ImmutableEnumChecker") // Set.of is immutable.
  private final Set<Wire> wires;

  Contender(String label, Wire... wires) {
    this.label = label;
    this.wires = Set.of(wires);
  }

  /** Returns whether it can answer the workload at all. */
  boolean serves(Workload workload) {
    boolean sleeps = workload.kind == Workload.Kind.HALF_CAPACITY;
    return wires.contains(workload.wire())
        && switch (this) {
          case NETTY -> !sleeps;
          case BRPC ->
              !sleeps && !workload.tls() && workload != Workload.H16 && workload != Workload.REST;
          default -> true;
        };
  }

  /** Returns the server whose workloads it shares in a run that names no servers. */
  Contender twin() {
    return switch (this) {
      case PREVIOUS -> ONEPORT;
      case PREVIOUS_NB -> ONEPORT_NB;
      default -> this;
    };
  }

  boolean isJvm() {
    return this != BRPC;
  }

  @Override
  public String toString() {
    return label;
  }
}
