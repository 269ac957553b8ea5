package dev.oneport.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the JMH benchmarks with the allocation profiler, and holds them against their targets. */
final class Micro {
  /** Less than this per operation is JMH's own allocation, spread over the operations. */
  private static final double NO_BYTES = 0.1;

  /** By class, method and parameter values, such as {@code JsonBench.oneport 100}. */
  private final Map<String, RunResult> results = new TreeMap<>();

  private Micro(Collection<RunResult> all) {
    for (RunResult result : all) {
      StringBuilder name =
          new StringBuilder(
              result.getParams().getBenchmark().replace("dev.oneport.bench.micro.", ""));
      result
          .getParams()
          .getParamsKeys()
          .forEach(key -> name.append(' ').append(result.getParams().getParam(key)));
      results.put(name.toString(), result);
    }
  }

  static void run(String[] args) throws CommandLineOptionException, IOException, RunnerException {
    CommandLineOptions given = new CommandLineOptions(args);
    if (given.shouldHelp() || given.shouldList()) {
      org.openjdk.jmh.Main.main(args);
      return;
    }
    new Micro(
            new Runner(
                    new OptionsBuilder()
                        .parent(given)
                        .addProfiler(GCProfiler.class)
                        .shouldFailOnError(true)
                        .build())
                .run())
        .print();
  }

  private void print() {
    System.out.println(Table.format("%n  %-44s %14s %14s", "benchmark", "ns/op", "bytes/op"));
    results.forEach(
        (name, result) ->
            System.out.println(
                Table.format("  %-44s %,14.1f %,14.1f", name, nanos(result), bytes(result))));
    System.out.println("\nTargets that this run has the figures for");
    for (String size : List.of("100", "10000", "1000000")) {
      ratio("JsonBench.jsonFormat " + size, "JsonBench.oneport " + size)
          .ifPresent(
              ratio ->
                  System.out.println(
                      Verdict.atLeast(4, "JsonFormat / JsonCodec, " + size + " bytes", ratio)));
    }
    for (String kind : List.of("mappings", "templates")) {
      ratio("RoutingBench." + kind + " 1000", "RoutingBench." + kind + " 10")
          .ifPresent(
              ratio ->
                  System.out.println(Verdict.atMost(2, "1,000 " + kind + " / 10 " + kind, ratio)));
    }
    for (String threads : List.of("OneThread", "TwoThreads")) {
      String ours = "RecordingBench.bvar" + threads;
      ratio(ours, "RecordingBench.hdr" + threads)
          .ifPresent(
              ratio -> {
                System.out.println(Verdict.atMost(1, "bvar" + threads + " / hdr" + threads, ratio));
                System.out.println(
                    Verdict.atMost(
                        NO_BYTES,
                        "bvar" + threads + ", bytes/op",
                        bytes(requireNonNull(results.get(ours)))));
              });
    }
  }

  private Optional<Double> ratio(String numerator, String denominator) {
    RunResult above = results.get(numerator);
    RunResult below = results.get(denominator);
    return above == null || below == null
        ? Optional.empty()
        : Optional.of(nanos(above) / nanos(below));
  }

  private static double nanos(RunResult result) {
    return result.getPrimaryResult().getScore();
  }

  private static double bytes(RunResult result) {
    var allocated = result.getSecondaryResults().get("gc.alloc.rate.norm");
    return allocated == null ? Double.NaN : allocated.getScore();
  }
}
