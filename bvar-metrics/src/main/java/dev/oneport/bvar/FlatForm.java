package dev.oneport.bvar;

import dev.oneport.bvar.Exposition.Metric;
import dev.oneport.bvar.Exposition.MetricType;
import dev.oneport.bvar.LatencyVariables.Figure;
import dev.oneport.bvar.LatencyVariables.FigureVariable;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One page in the form of brpc's {@code /brpc_metrics}: its names, with latencies in µs. */
final class FlatForm {
  private final Map<String, Variable> variables;
  private final Exposition page = new Exposition();
  private final Set<LatencyRecorder> summarised = new HashSet<>();

  private FlatForm(Map<String, Variable> variables) {
    this.variables = variables;
  }

  /** Takes the variables in name order. */
  static String of(Map<String, Variable> variables) {
    FlatForm form = new FlatForm(variables);
    variables.forEach(form::writeIfNumber);
    variables.forEach(form::writeIfFamily);
    return form.page.text();
  }

  private void writeIfNumber(String name, Variable variable) {
    if (variable instanceof FigureVariable part) {
      // In name order, the count comes first of a recorder's variables.
      if (part.figure == Figure.COUNT && name.startsWith("rpc_server")) {
        summarise(part.stem(name), part.recorder);
      }
      boolean inSummary = part.figure == Figure.COUNT || part.figure.isQuantile();
      if (inSummary && summarised.contains(part.recorder)) {
        return;
      }
    }
    if (variable.kind() == Variable.Kind.NUMBER) {
      page.single(name, MetricType.GAUGE, "", variable.number());
    }
  }

  /** Where names would clash, as for methods Get and GetCount, the figures stay gauges. */
  private void summarise(String stem, LatencyRecorder recorder) {
    boolean clashes = variables.containsKey(stem) || variables.containsKey(stem + "_sum");
    Metric summary = clashes ? null : page.start(stem, MetricType.SUMMARY, "");
    if (summary == null) {
      return;
    }
    writeQuantiles(summary, "", recorder);
    summary.sample("_sum", "", (double) recorder.sumMicros());
    summary.sample("_count", "", (double) recorder.count());
    summarised.add(recorder);
  }

  private static void writeQuantiles(Metric metric, String labels, LatencyRecorder recorder) {
    for (Figure figure : Figure.values()) {
      if (figure.isQuantile()) {
        String quantile = Numbers.exact(figure.quantile);
        metric.sample("", Labels.plus(labels, "quantile", quantile), figure.of(recorder));
      }
    }
  }

  private void writeIfFamily(String name, Variable variable) {
    if (!(variable instanceof Family<?> family)) {
      return;
    }
    FamilyReading reading = FamilyReading.of(family);
    reading.writeNumbers(page, name, "");
    for (Figure figure : List.of(Figure.MEAN, Figure.MAX, Figure.QPS, Figure.COUNT)) {
      page.each(
          LatencyVariables.stemOf(name) + figure.suffix,
          figure == Figure.COUNT ? MetricType.COUNTER : MetricType.GAUGE,
          "",
          reading.latencies(),
          (metric, labels, recorder) -> {
            metric.sample("", labels, figure.of(recorder));
            if (figure == Figure.MEAN) {
              writeQuantiles(metric, labels, recorder);
            }
          });
    }
  }
}
