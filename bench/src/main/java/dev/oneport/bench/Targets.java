package dev.oneport.bench;

import static dev.oneport.bench.Contender.BRPC;
import static dev.oneport.bench.Contender.GRPC;
import static dev.oneport.bench.Contender.NETTY;
import static dev.oneport.bench.Contender.ONEPORT;
import static dev.oneport.bench.Contender.ONEPORT_NB;
import static dev.oneport.bench.Contender.VERTX;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Holds a run's results against the project's targets. */
final class Targets {
  private final List<Result> results;
  private final List<String> lines = new ArrayList<>();

  private Targets(List<Result> results) {
    this.results = results;
  }

  /** Returns a line for each target that the run has the figures for. */
  static List<String> judge(List<Result> results) {
    Targets targets = new Targets(results);
    targets.throughput(Workload.B1, ONEPORT_NB, 1.8, BRPC);
    targets.throughput(Workload.B1, ONEPORT, 1.4, BRPC);
    targets.throughput(Workload.B32, ONEPORT_NB, 6, BRPC);
    targets.throughput(Workload.B32, ONEPORT, 4, BRPC);
    targets.throughput(Workload.H1, ONEPORT_NB, 0.9, NETTY);
    targets.throughput(Workload.H1, ONEPORT_NB, 1, VERTX);
    targets.throughput(Workload.H1, ONEPORT, 0.75, NETTY);
    targets.throughput(Workload.H1, ONEPORT, 1.5, BRPC);
    targets.throughput(Workload.H16, ONEPORT_NB, 1.1, VERTX);
    targets.throughput(Workload.H16, ONEPORT, 0.8, VERTX);
    targets.throughput(Workload.G32, ONEPORT_NB, 1.4, GRPC);
    targets.throughput(Workload.G32, ONEPORT, 1.1, GRPC);
    targets.slowCalls(2);
    List.of(Workload.IDLE_B, Workload.IDLE_H, Workload.IDLE_G)
        .forEach(idle -> targets.memory(idle, 8));
    targets.start(1.2);
    return targets.lines;
  }

  private void throughput(Workload workload, Contender server, double least, Contender peer) {
    Result ours = find(workload, server);
    Result theirs = find(workload, peer);
    if (ours != null && theirs != null) {
      double byRate = ours.figure() / theirs.figure();
      double byCpu = theirs.cpuMicrosPerCall() / ours.cpuMicrosPerCall();
      boolean bound = ours.generatorBound() || theirs.generatorBound();
      String note =
          bound
              ? Table.format("by CPU time, as the generator was the limit; %.2f by calls/s", byRate)
              : Table.format("%.2f by CPU time", byCpu);
      lines.add(
          Verdict.atLeast(least, workload + " " + server + " / " + peer, bound ? byCpu : byRate)
              + "  ("
              + note
              + ")");
    }
  }

  private void slowCalls(double most) {
    Result mixed = find(Workload.MIX, ONEPORT);
    Result plain = find(Workload.HALF, ONEPORT);
    if (mixed != null && plain != null) {
      lines.add(
          Verdict.atMost(
              most,
              "MIX oneport p99 / HALF p99",
              mixed.latencyMicros(99) / plain.latencyMicros(99)));
    }
  }

  private void memory(Workload workload, double mostKilobytes) {
    Result ours = find(workload, ONEPORT);
    if (ours != null) {
      lines.add(
          Verdict.atMost(
              mostKilobytes, workload + " oneport, KB/connection", ours.figure() / 1024));
    }
  }

  private void start(double most) {
    Result ours = find(Workload.START, ONEPORT);
    Result theirs = find(Workload.START, VERTX);
    if (ours != null && theirs != null) {
      lines.add(Verdict.atMost(most, "START oneport / vertx", ours.figure() / theirs.figure()));
    }
  }

  private @Nullable Result find(Workload workload, Contender server) {
    return results.stream()
        .filter(
            result ->
                result.workload == workload && result.server == server && result.failure() == null)
        .findFirst()
        .orElse(null);
  }
}
