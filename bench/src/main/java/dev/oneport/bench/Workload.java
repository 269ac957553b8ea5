package dev.oneport.bench;

import static dev.oneport.bench.Contender.ARMERIA;
import static dev.oneport.bench.Contender.ONEPORT_NB;

import dev.oneport.bench.load.Exchange;
import dev.oneport.bench.load.Wire;
import java.util.Set;

/** What is measured. A run takes them in this order. */
@SuppressWarnings("ImmutableEnumChecker") // Exchanges and the sets are immutable.
enum Workload {
  B1("baidu_std, 64 connections, 1 call each", Kind.CLOSED_LOOP, small(Wire.BAIDU_STD), 64, 1),
  B32("baidu_std, 8 connections, 32 calls each", Kind.CLOSED_LOOP, small(Wire.BAIDU_STD), 8, 32),
  B16K(
      "baidu_std, 16 KB, 8 connections, 4 calls each",
      Kind.CLOSED_LOOP,
      large(Wire.BAIDU_STD, 16),
      8,
      4,
      ONEPORT_NB),
  B1M(
      "baidu_std, 1 MB, 4 connections, 1 call each",
      Kind.CLOSED_LOOP,
      large(Wire.BAIDU_STD, 1024),
      4,
      1,
      ONEPORT_NB),
  H1("HTTP/1.1 JSON POST, 64 connections", Kind.CLOSED_LOOP, small(Wire.HTTP1), 64, 1),
  H16(
      "HTTP/1.1 JSON POST, 16 connections, pipelined 16 deep",
      Kind.CLOSED_LOOP,
      small(Wire.HTTP1),
      16,
      16),
  RATE("H1's call at the fixed --rate", Kind.FIXED_RATE, small(Wire.HTTP1), 64, 1),
  HALF(
      "H1's call at half of each server's own capacity",
      Kind.HALF_CAPACITY,
      small(Wire.HTTP1),
      64,
      1,
      ONEPORT_NB,
      ARMERIA),
  MIX(
      "HALF with 1% of calls blocking for 20 ms; latency of the others",
      Kind.HALF_CAPACITY, small(Wire.HTTP1), 64, 1, ONEPORT_NB, ARMERIA),
  REST(
      "HTTP/1.1 GET with path and query binding, 64 connections",
      Kind.CLOSED_LOOP,
      Exchange.rest(),
      64,
      1,
      ONEPORT_NB),
  H16K(
      "HTTP/1.1 JSON POST, 16 KB, 32 connections",
      Kind.CLOSED_LOOP,
      large(Wire.HTTP1, 16),
      32,
      1,
      ONEPORT_NB,
      ARMERIA),
  H1M(
      "HTTP/1.1 JSON POST, 1 MB, 4 connections",
      Kind.CLOSED_LOOP,
      large(Wire.HTTP1, 1024),
      4,
      1,
      ONEPORT_NB,
      ARMERIA),
  G32("gRPC unary, 8 connections, 32 calls each", Kind.CLOSED_LOOP, small(Wire.GRPC), 8, 32),
  G16K(
      "gRPC unary, 16 KB, 8 connections, 4 calls each",
      Kind.CLOSED_LOOP,
      large(Wire.GRPC, 16),
      8,
      4,
      ONEPORT_NB,
      ARMERIA),
  G1M(
      "gRPC unary, 1 MB, 4 connections, 1 call each",
      Kind.CLOSED_LOOP,
      large(Wire.GRPC, 1024),
      4,
      1,
      ONEPORT_NB,
      ARMERIA),
  TLS("H1 over TLS", Kind.CLOSED_LOOP, small(Wire.HTTP1), 64, 1, ONEPORT_NB, ARMERIA),
  B32X2("B32 with the server on both cores", Kind.CLOSED_LOOP, small(Wire.BAIDU_STD), 8, 32),
  IDLE_B(
      "10,000 idle baidu_std connections", Kind.IDLE, small(Wire.BAIDU_STD), 10_000, 1, ONEPORT_NB),
  IDLE_H(
      "10,000 idle HTTP/1.1 connections",
      Kind.IDLE,
      small(Wire.HTTP1),
      10_000,
      1,
      ONEPORT_NB,
      ARMERIA),
  IDLE_G(
      "10,000 idle gRPC connections", Kind.IDLE, small(Wire.GRPC), 10_000, 1, ONEPORT_NB, ARMERIA),
  START("From launch to the first HTTP/1.1 reply", Kind.START, small(Wire.HTTP1), 1, 1, ONEPORT_NB);

  /** How a workload is driven. */
  enum Kind {
    CLOSED_LOOP,
    FIXED_RATE,
    HALF_CAPACITY,
    IDLE,
    START;

    /** Returns whether it is a load on warm servers, rather than a look at fresh ones. */
    boolean isLoad() {
      return this != IDLE && this != START;
    }
  }

  final String description;
  final Kind kind;
  final Exchange exchange;
  final int connections;
  final int depth;

  /** Servers that run it only when asked for by name, which keeps a full run short. */
  final Set<Contender> onlyByName;

  Workload(
      String description,
      Kind kind,
      Exchange exchange,
      int connections,
      int depth,
      Contender... onlyByName) {
    this.description = description;
    this.kind = kind;
    this.exchange = exchange;
    this.connections = connections;
    this.depth = depth;
    this.onlyByName = Set.of(onlyByName);
  }

  private static Exchange small(Wire wire) {
    return Exchange.echo(wire, "hello world");
  }

  private static Exchange large(Wire wire, int kilobytes) {
    return Exchange.echo(wire, "hello big world ".repeat(kilobytes * 64));
  }

  Wire wire() {
    return exchange.wire();
  }

  boolean tls() {
    return this == TLS;
  }

  int serverCores() {
    return this == B32X2 ? 2 : 1;
  }

  /** Returns whether the same processes can serve both. */
  boolean sharesServersWith(Workload other) {
    return kind.isLoad()
        && other.kind.isLoad()
        && wire() == other.wire()
        && tls() == other.tls()
        && serverCores() == other.serverCores();
  }

  /** Returns whether both are compared with each other, so that their rounds must alternate. */
  boolean alternatesWith(Workload other) {
    return kind == Kind.HALF_CAPACITY && other.kind == kind;
  }

  @Override
  public String toString() {
    return name().replace('_', '-');
  }
}
