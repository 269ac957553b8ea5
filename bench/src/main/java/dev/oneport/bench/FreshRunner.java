package dev.oneport.bench;

import dev.oneport.bench.load.Generator;
import dev.oneport.bench.peers.NettyPeer;
import java.io.IOException;
import java.util.List;

/** Runs the workloads that need a new process for each figure. */
final class FreshRunner {
  /** Opened before the first reading, so that what a server allocates only once is not counted. */
  private static final int SETTLING_CONNECTIONS = 100;

  private final Options options;
  private final Launcher launcher;

  FreshRunner(Options options, Launcher launcher) {
    this.options = options;
    this.launcher = launcher;
  }

  void measure(List<Result> results) {
    for (int round = 0; round < options.rounds; round++) {
      for (Result result : results) {
        if (result.workload.kind == Workload.Kind.START) {
          result.attempt(() -> result.add(millisToFirstReply(result.workload, result.server)));
        } else if (round == 0) { // Memory does not drift as time does.
          result.attempt(() -> result.add(bytesPerConnection(result.workload, result.server)));
        }
      }
    }
  }

  private double millisToFirstReply(Workload workload, Contender server) throws IOException {
    loadGenerator(workload);
    long start = System.nanoTime();
    try (ServerProcess process = launcher.start(server, workload);
        Generator generator = process.newGenerator(workload)) {
      generator.connectAndCall(1, workload.exchange);
      return (System.nanoTime() - start) / 1e6;
    }
  }

  /** Makes one call within this JVM, lest the first server be charged for our class loading. */
  private static void loadGenerator(Workload workload) throws IOException {
    try (NettyPeer peer = new NettyPeer(workload.wire());
        Generator generator = new Generator(peer.port(), workload.wire(), false)) {
      generator.connectAndCall(1, workload.exchange);
    }
  }

  private double bytesPerConnection(Workload workload, Contender server) throws IOException {
    try (ServerProcess process = launcher.start(server, workload);
        Generator generator = process.newGenerator(workload)) {
      generator.connectAndCall(SETTLING_CONNECTIONS, workload.exchange);
      long before = process.memoryBytes();
      generator.connectAndCall(SETTLING_CONNECTIONS + workload.connections, workload.exchange);
      long after = process.memoryBytes();
      generator.checkConnected();
      return (double) (after - before) / workload.connections;
    }
  }
}
