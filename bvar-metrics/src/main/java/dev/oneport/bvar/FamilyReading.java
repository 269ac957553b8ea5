package dev.oneport.bvar;

import java.util.LinkedHashMap;
import java.util.Map;

/** A family's members at one moment, sorted by their rendered labels and split by type. */
record FamilyReading(
    Exposition.MetricType type,
    Map<String, Variable> numbers,
    Map<String, LatencyRecorder> latencies) {

  static FamilyReading of(Family<?> family) {
    Map<String, Variable> numbers = new LinkedHashMap<>();
    Map<String, LatencyRecorder> latencies = new LinkedHashMap<>();
    for (Map.Entry<String, ?> entry : family.byLabels().entrySet()) {
      if (entry.getValue() instanceof Variable variable) {
        numbers.put(entry.getKey(), variable);
      } else if (entry.getValue() instanceof LatencyRecorder recorder) {
        latencies.put(entry.getKey(), recorder);
      }
    }
    Exposition.MetricType type =
        family.holdsCounters() ? Exposition.MetricType.COUNTER : Exposition.MetricType.GAUGE;
    return new FamilyReading(type, numbers, latencies);
  }

  void writeNumbers(Exposition page, String name, String help) {
    page.each(
        name,
        type,
        help,
        numbers,
        (metric, labels, variable) -> metric.sample("", labels, variable.number()));
  }
}
