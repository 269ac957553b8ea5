package dev.oneport.bench;

import dev.oneport.bench.load.Round;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToLongFunction;
import java.util.stream.DoubleStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** What one server gave on one workload. */
final class Result {
  /** A process counts as the bottleneck when it used this share of its cores. */
  private static final double SATURATED = 0.9;

  /** Rounds in which the JIT took more than this share of a core did not measure a warm JVM. */
  private static final double COMPILING = 0.05;

  final Workload workload;
  final Contender server;
  private final List<Round> rounds = new ArrayList<>();

  /** One for each round: calls a second, bytes a connection, or milliseconds to the first reply. */
  private final List<Double> figures = new ArrayList<>();

  private long compilerNanos;
  private @Nullable String failure;

  Result(Workload workload, Contender server) {
    this.workload = workload;
    this.server = server;
  }

  void add(Round round, long roundCompilerNanos) {
    rounds.add(round);
    figures.add(round.callsPerSecond());
    compilerNanos += roundCompilerNanos;
  }

  void add(double figure) {
    figures.add(figure);
  }

  /** Runs a step of the measurement unless an earlier one failed, and notes its failure. */
  void attempt(Step step) {
    if (failure == null) {
      try {
        step.run();
      } catch (IOException | UncheckedIOException e) {
        failure = String.valueOf(e.getMessage());
      }
    }
  }

  @Nullable String failure() {
    return failure;
  }

  /** Returns the median of the rounds' figures. */
  double figure() {
    return median(figures.stream().mapToDouble(Double::doubleValue));
  }

  /** Returns the range of what the workload is about over its median, or NaN after one round. */
  double spread() {
    boolean paced = workload.kind.isLoad() && workload.kind != Workload.Kind.CLOSED_LOOP;
    double[] values =
        (paced ? percentiles(99) : figures.stream().mapToDouble(Double::doubleValue))
            .sorted()
            .toArray();
    return values.length < 2
        ? Double.NaN
        : (values[values.length - 1] - values[0]) / median(Arrays.stream(values));
  }

  double cpuMicrosPerCall() {
    return median(rounds.stream().mapToDouble(Round::cpuMicrosPerCall));
  }

  /** Returns a percentile over the calls of all rounds, so that one round's stall stays in it. */
  double latencyMicros(double percentile) {
    Histogram all = new Histogram(3);
    rounds.forEach(round -> all.add(round.latencies()));
    return all.getValueAtPercentile(percentile) / 1e3;
  }

  double serverBusy() {
    return share(Round::serverCpuNanos) / workload.serverCores();
  }

  double generatorBusy() {
    return share(Round::generatorCpuNanos);
  }

  /** Returns whether the throughput is the generator's limit rather than the server's. */
  boolean generatorBound() {
    return workload.kind == Workload.Kind.CLOSED_LOOP
        && generatorBusy() >= SATURATED
        && serverBusy() < SATURATED;
  }

  boolean stillCompiling() {
    return compilerNanos > COMPILING * sum(Round::nanos);
  }

  private DoubleStream percentiles(double percentile) {
    return rounds.stream()
        .mapToDouble(round -> (double) round.latencies().getValueAtPercentile(percentile));
  }

  private double share(ToLongFunction<Round> nanos) {
    return sum(nanos) / sum(Round::nanos);
  }

  private double sum(ToLongFunction<Round> value) {
    return (double) rounds.stream().mapToLong(value).sum();
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /** A part of a measurement. */
  interface Step {
    void run() throws IOException;
  }
}
