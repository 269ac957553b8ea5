package dev.oneport.bvar;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** The variables that a latency recorder exposes, under brpc's names. Thread-safe. */
final class LatencyVariables {
  /** One of a recorder's numbers. */
  enum Figure {
    COUNT("_count", Double.NaN),
    QPS("_qps", Double.NaN),
    MEAN("_latency", Double.NaN),
    P80("_latency_80", 0.8),
    P90("_latency_90", 0.9),
    P99("_latency_99", 0.99),
    P999("_latency_999", 0.999),
    P9999("_latency_9999", 0.9999),
    MAX("_max_latency", 1);

    final String suffix;

    /** NaN for a figure that is not a quantile. */
    final double quantile;

    Figure(String suffix, double quantile) {
      this.suffix = suffix;
      this.quantile = quantile;
    }

    boolean isQuantile() {
      return !Double.isNaN(quantile);
    }

    double of(LatencyRecorder recorder) {
      return switch (this) {
        case COUNT -> (double) recorder.count();
        case QPS -> recorder.qps();
        case MEAN -> (double) recorder.latency();
        case MAX -> (double) recorder.maxLatency();
        case P80, P90, P99, P999, P9999 -> (double) recorder.percentile(quantile);
      };
    }
  }

  private final Sampler sampler;
  private final List<Variable> exposed = new ArrayList<>(); // Guarded by this.

  LatencyVariables(Sampler sampler) {
    this.sampler = sampler;
  }

  synchronized boolean expose(LatencyRecorder recorder, String prefix) {
    if (prefix.isEmpty()) {
      throw new IllegalArgumentException("a latency recorder's prefix must not be empty");
    }
    String stem = stemOf(prefix);
    hide();
    Map<String, Variable> bySuffix = new LinkedHashMap<>();
    List<FigureVariable> charted = new ArrayList<>();
    for (Figure figure : Figure.values()) {
      FigureVariable variable = new FigureVariable(recorder, figure);
      bySuffix.put(figure.suffix, variable);
      if (figure.quantile <= Figure.P999.quantile) {
        charted.add(variable);
      }
    }
    bySuffix.put("_latency_percentiles", new PercentilesChart(charted));
    bySuffix.put("_latency_cdf", new CdfChart(recorder));
    for (Map.Entry<String, Variable> entry : bySuffix.entrySet()) {
      if (!entry.getValue().expose(stem + entry.getKey(), sampler)) {
        hide();
        return false;
      }
      exposed.add(entry.getValue());
    }
    return true;
  }

  synchronized void hide() {
    exposed.forEach(Variable::close);
    exposed.clear();
  }

  /** Returns the normalised prefix without a trailing "_latency" or underscore. */
  static String stemOf(String prefix) {
    return without(without(Variable.normalize(prefix), "_"), "_latency");
  }

  private static String without(String text, String suffix) {
    int kept = text.length() - suffix.length();
    return kept > 0 && text.endsWith(suffix) ? text.substring(0, kept) : text;
  }

  static final class FigureVariable extends Variable {
    final LatencyRecorder recorder;
    final Figure figure;

    FigureVariable(LatencyRecorder recorder, Figure figure) {
      this.recorder = recorder;
      this.figure = figure;
    }

    /** Returns what the recorder's variables have in common, given this one's name. */
    String stem(String name) {
      return without(name, figure.suffix);
    }

    @Override
    public double number() {
      return figure.of(recorder);
    }

    @Override
    Rollup rollup() {
      return figure == Figure.MAX ? Rollup.MAX : Rollup.MEAN;
    }
  }

  private abstract static class Chart extends Variable {
    @Override
    public Kind kind() {
      return Kind.CHART;
    }

    @Override
    public double number() {
      return Double.NaN;
    }
  }

  /** The histories of several percentiles, to be drawn together. */
  private static final class PercentilesChart extends Chart {
    private final List<FigureVariable> lines;

    PercentilesChart(List<FigureVariable> lines) {
      this.lines = lines;
    }

    @Override
    public String describe() {
      return lines.stream().map(Variable::describe).collect(Collectors.joining(",", "[", "]"));
    }

    @Override
    public Optional<String> seriesJson() {
      StringJoiner json = new StringJoiner(",", "[", "]");
      for (FigureVariable line : lines) {
        json.add(
            SeriesJson.trend(Numbers.readable(line.figure.quantile * 100) + "%", line.history()));
      }
      return Optional.of(json.toString());
    }
  }

  /** The window's distribution. As in brpc, x = 100 stands for 99.9% and 101 for 99.99%. */
  private static final class CdfChart extends Chart {
    private static final int[] XS = {
      10, 20, 30, 40, 50, 60, 70, 80, 90, 91, 92, 93, 94, 95, 96, 97, 98, 99, 100, 101
    };

    private final LatencyRecorder recorder;

    CdfChart(LatencyRecorder recorder) {
      this.recorder = recorder;
    }

    @Override
    public String describe() {
      return "click to view";
    }

    @Override
    public Optional<String> seriesJson() {
      double[] latencies =
          Arrays.stream(XS).mapToDouble(x -> (double) recorder.percentile(ratioAt(x))).toArray();
      return Optional.of(SeriesJson.of("cdf", XS, latencies));
    }

    private static double ratioAt(int x) {
      return switch (x) {
        case 100 -> 0.999;
        case 101 -> 0.9999;
        default -> x / 100.0;
      };
    }
  }
}
