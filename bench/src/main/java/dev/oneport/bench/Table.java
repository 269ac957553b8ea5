package dev.oneport.bench;

import com.google.errorprone.annotations.FormatMethod;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** Prints one workload's results, a row for each server. */
final class Table {
  private static final String LOAD_ROW = "  %-12s %10s %8s %9s %9s %7s %7s %6s %7s  %s";
  private static final String FRESH_ROW = "  %-12s %14s %7s %7s";

  private Table() {}

  static String of(Workload workload, List<Result> results) {
    StringJoiner lines = new StringJoiner("\n", "\n", "");
    lines.add(workload + ": " + workload.description);
    if (workload.kind.isLoad()) {
      lines.add(
          format(
                  LOAD_ROW, "server", "calls/s", "CPU us", "p50 us", "p99 us", "spread", "ratio",
                  "busy", "gen", "")
              .stripTrailing());
    } else {
      String unit = workload.kind == Workload.Kind.IDLE ? "KB/connection" : "ms";
      lines.add(format(FRESH_ROW, "server", unit, "spread", "ratio"));
    }
    Result first = results.get(0);
    for (Result result : results) {
      lines.add(
          result.failure() == null
              ? row(result, first).stripTrailing()
              : format("  %-12s FAILED: %s", result.server, result.failure()));
    }
    return lines.toString();
  }

  private static String row(Result result, Result first) {
    Workload.Kind kind = result.workload.kind;
    String spread = Double.isNaN(result.spread()) ? "-" : percent(result.spread());
    boolean paced = kind.isLoad() && kind != Workload.Kind.CLOSED_LOOP;
    ToDoubleFunction<Result> compared = paced ? one -> one.latencyMicros(99) : Result::figure;
    String ratio =
        first.failure() != null
            ? "-"
            : format("%.2f", compared.applyAsDouble(result) / compared.applyAsDouble(first));
    if (!kind.isLoad()) {
      String figure =
          kind == Workload.Kind.IDLE
              ? format("%.2f", result.figure() / 1024)
              : format("%.0f", result.figure());
      return format(FRESH_ROW, result.server, figure, spread, ratio);
    }
    return format(
        LOAD_ROW,
        result.server,
        format("%,.0f", result.figure()),
        format("%.2f", result.cpuMicrosPerCall()),
        format("%,.0f", result.latencyMicros(50)),
        format("%,.0f", result.latencyMicros(99)),
        spread,
        ratio,
        percent(result.serverBusy()),
        paced ? "-" : percent(result.generatorBusy()),
        (result.generatorBound() ? "generator-bound " : "")
            + (result.stillCompiling() ? "still-compiling" : ""));
  }

  private static String percent(double share) {
    return format("%.0f%%", share * 100);
  }

  @FormatMethod
  static String format(String pattern, @Nullable Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
