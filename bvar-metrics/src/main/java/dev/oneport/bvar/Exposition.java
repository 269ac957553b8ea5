package dev.oneport.bvar;

import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A page of Prometheus text being built. It keeps each metric's lines together under one HELP and
 * one TYPE line, in whatever order they come. Not thread-safe.
 */
final class Exposition {
  enum MetricType {
    COUNTER,
    GAUGE,
    UNTYPED,
    SUMMARY,
    HISTOGRAM;

    /** The names that a parser takes to belong to such a metric. */
    List<String> namesOf(String name) {
      return switch (this) {
        case COUNTER, GAUGE, UNTYPED -> List.of(name);
        case SUMMARY -> List.of(name, name + "_sum", name + "_count");
        case HISTOGRAM -> List.of(name, name + "_sum", name + "_count", name + "_bucket");
      };
    }
  }

  private static final Pattern RESERVED_ENDING = Pattern.compile("_(count|sum|bucket|total)$");

  private final Map<String, Metric> metrics = new LinkedHashMap<>();
  private final Set<String> taken = new HashSet<>();

  @Nullable Metric find(String name) {
    return metrics.get(name);
  }

  /** Starts a metric, or returns null if its name or one that goes with it is taken. */
  @Nullable Metric start(String name, MetricType type, String help) {
    // A variable's name may begin with a digit, and a metric's may not.
    String legal = Character.isDigit(name.charAt(0)) ? "_" + name : name;
    List<String> names = type.namesOf(legal);
    if (names.stream().anyMatch(taken::contains)) {
      return null;
    }
    taken.addAll(names);
    Metric metric = new Metric(legal, type, help);
    metrics.put(legal, metric);
    return metric;
  }

  /** Writes a metric of one number without labels, unless it is NaN or the name is taken. */
  void single(String name, MetricType type, String help, double value) {
    // Prometheus keeps these endings for other types, and its linter refuses them on a gauge.
    boolean misnamed = type == MetricType.GAUGE && RESERVED_ENDING.matcher(name).find();
    Metric metric =
        Double.isNaN(value) ? null : start(name, misnamed ? MetricType.UNTYPED : type, help);
    if (metric != null) {
      metric.sample("", "", value);
    }
  }

  /** Writes a metric with a sample for each entry, unless there is none or the name is taken. */
  <T> void each(
      String name, MetricType type, String help, Map<String, T> byLabels, MemberWriter<T> writer) {
    Metric metric = byLabels.isEmpty() ? null : start(name, type, help);
    if (metric != null) {
      byLabels.forEach((labels, member) -> writer.write(metric, labels, member));
    }
  }

  interface MemberWriter<T> {
    void write(Metric metric, String labels, T member);
  }

  String text() {
    return metrics.values().stream().map(metric -> metric.lines).collect(Collectors.joining());
  }

  static String escape(String text) {
    return text.replace("\\", "\\\\").replace("\n", "\\n");
  }

  static final class Metric {
    private static final List<String> BOUNDS_SECONDS =
        Stream.concat(
                Arrays.stream(LatencyBuckets.boundsMicros()).mapToObj(b -> Numbers.exact(b / 1e6)),
                Stream.of("+Inf"))
            .toList();

    final MetricType type;
    private final String name;
    private final StringBuilder lines = new StringBuilder();

    private Metric(String name, MetricType type, String help) {
      this.name = name;
      this.type = type;
      lines.append("# HELP ").append(name).append(' ').append(escape(help.isEmpty() ? name : help));
      lines.append("\n# TYPE ").append(name).append(' ');
      lines.append(type.name().toLowerCase(Locale.ROOT)).append('\n');
    }

    void sample(String suffix, String labels, double value) {
      lines.append(name).append(suffix);
      if (!labels.isEmpty()) {
        lines.append('{').append(labels).append('}');
      }
      lines.append(' ').append(Numbers.exact(value)).append('\n');
    }

    /** The count is the last bucket of the same reading, so they agree even under load. */
    void histogram(String labels, LatencyRecorder recorder) {
      long[] counts = recorder.cumulativeCounts();
      for (int i = 0; i < counts.length; i++) {
        sample("_bucket", Labels.plus(labels, "le", BOUNDS_SECONDS.get(i)), (double) counts[i]);
      }
      sample("_sum", labels, recorder.sumMicros() / 1e6);
      sample("_count", labels, (double) counts[counts.length - 1]);
    }
  }
}
