package dev.oneport.bench;

import static java.util.Objects.requireNonNull;

import dev.oneport.bench.load.Exchange;
import dev.oneport.bench.load.Generator;
import dev.oneport.bench.load.Round;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Runs load workloads that share their servers. A server is started when first needed and stays up,
 * idle between its turns, so that its JVM stays warm.
 */
final class LoadRunner implements AutoCloseable {
  private static final Exchange SLOW_CALL = Exchange.sleep(20);
  private static final Duration WARMUP_SLICE = Duration.ofMillis(400);

  /** The JIT rests when it takes less than this share of a core for some slices in a row. */
  private static final double RESTING = 0.03;

  private static final int RESTING_SLICES = 3;

  private final Options options;
  private final Launcher launcher;
  private final Map<Contender, ServerProcess> processes = new EnumMap<>(Contender.class);
  private final Map<Contender, Double> h1Capacity = new EnumMap<>(Contender.class);

  LoadRunner(Options options, Launcher launcher) {
    this.options = options;
    this.launcher = launcher;
  }

  /** Warms all up, then gives each its rounds in turn, in an order that rotates. */
  void measure(List<Result> results) {
    for (Result result : results) {
      result.attempt(() -> prepare(result.workload, result.server));
    }
    List<Result> order = new ArrayList<>(results);
    for (int i = 0; i < options.rounds; i++) {
      for (Result result : order) {
        result.attempt(() -> measureRound(result));
      }
      Collections.rotate(order, -1);
    }
  }

  private void prepare(Workload workload, Contender server) throws IOException {
    boolean fresh = !processes.containsKey(server);
    if (fresh) {
      ServerProcess process = launcher.start(server, workload);
      processes.put(server, process);
      launcher.unpinCompilers(process);
    }
    long start = System.nanoTime();
    Duration again = options.warmup.dividedBy(5);
    Duration limit = fresh ? options.warmup : again;
    boolean paced = workload.kind != Workload.Kind.CLOSED_LOOP;
    if (paced && !h1Capacity.containsKey(server)) {
      warmUp(Workload.H1, server, limit);
      h1Capacity.put(server, run(Workload.H1, server, options.roundLength).callsPerSecond());
      limit = again;
    }
    warmUp(workload, server, limit);
    ServerProcess process = process(server);
    System.err.printf(
        Locale.ROOT,
        "  %s %s: pid %d, port %d, warmed up for %.1f s%n",
        workload,
        server,
        process.pid(),
        process.port(),
        (System.nanoTime() - start) / 1e9);
  }

  private void warmUp(Workload workload, Contender server, Duration limit) throws IOException {
    long start = System.nanoTime();
    for (int resting = 0;
        resting < RESTING_SLICES && System.nanoTime() - start < limit.toNanos(); ) {
      long before = compilerNanos(server);
      Round slice = run(workload, server, WARMUP_SLICE);
      resting = compilerNanos(server) - before < RESTING * slice.nanos() ? resting + 1 : 0;
    }
  }

  private void measureRound(Result result) throws IOException {
    long before = compilerNanos(result.server);
    Round round = run(result.workload, result.server, options.roundLength);
    if (round.replies() == 0) {
      throw new IOException("no reply in a whole round");
    }
    result.add(round, compilerNanos(result.server) - before);
    if (result.workload == Workload.H1) {
      h1Capacity.put(result.server, result.figure());
    }
  }

  private Round run(Workload workload, Contender server, Duration length) throws IOException {
    ServerProcess process = process(server);
    try (Generator generator = process.newGenerator(workload)) {
      generator.connectAndCall(workload.connections, workload.exchange);
      if (workload.kind == Workload.Kind.CLOSED_LOOP) {
        return generator.closedLoop(workload.exchange, workload.depth, length, process::cpuNanos);
      }
      double rate =
          workload.kind == Workload.Kind.FIXED_RATE
              ? options.rate
              : requireNonNull(h1Capacity.get(server)) / 2;
      return generator.fixedRate(
          workload.exchange,
          workload == Workload.MIX ? SLOW_CALL : null,
          rate,
          length,
          process::cpuNanos);
    }
  }

  /** The generator is a JVM too, and must be as warm as the server. */
  private long compilerNanos(Contender server) throws IOException {
    return Processes.compilerNanos(process(server).pid())
        + Processes.compilerNanos(ProcessHandle.current().pid());
  }

  private ServerProcess process(Contender server) {
    return requireNonNull(processes.get(server));
  }

  @Override
  public void close() {
    processes.values().forEach(ServerProcess::close);
  }
}
