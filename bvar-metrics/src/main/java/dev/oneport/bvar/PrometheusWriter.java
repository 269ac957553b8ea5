package dev.oneport.bvar;

import dev.oneport.bvar.Exposition.Metric;
import dev.oneport.bvar.Exposition.MetricType;
import dev.oneport.bvar.LatencyVariables.Figure;
import dev.oneport.bvar.LatencyVariables.FigureVariable;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Builds one page of Prometheus text. Samples may come in any order, and are grouped by metric. Not
 * thread-safe.
 *
 * <p>Labels are given as names and values that alternate; values may be any text. A bad metric or
 * label name, a name used for two types, or a series given twice throws {@link
 * IllegalArgumentException}.
 */
public final class PrometheusWriter {
  /** The Content-Type under which to serve the text. */
  public static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

  private static final Pattern METRIC_NAME = Pattern.compile("[a-zA-Z_:][\\w:]*");

  private final Exposition page = new Exposition();
  private final Set<String> series = new HashSet<>();

  /** Creates an empty page. */
  public PrometheusWriter() {}

  /**
   * Returns the exposed variables that {@linkplain Variables#list match} in the flat form of brpc's
   * {@code /brpc_metrics}, amended so that a strict parser accepts it. Latencies are in
   * microseconds, and recorders whose names start with {@code rpc_server} become summaries.
   */
  public static String brpcText(String filter) {
    return FlatForm.of(Variables.list(filter));
  }

  /** Adds a total that only grows. By convention its name ends in {@code _total}. */
  public PrometheusWriter counter(String name, String help, double value, String... labels) {
    String rendered = Labels.ofPairs(labels);
    metricFor(name, MetricType.COUNTER, help, rendered).sample("", rendered, value);
    return this;
  }

  /** Adds a value that goes up and down. */
  public PrometheusWriter gauge(String name, String help, double value, String... labels) {
    String rendered = Labels.ofPairs(labels);
    metricFor(name, MetricType.GAUGE, help, rendered).sample("", rendered, value);
    return this;
  }

  /**
   * Adds a recorder's buckets, sum and count since its creation, in seconds. By convention the name
   * ends in {@code _seconds}.
   */
  public PrometheusWriter histogram(
      String name, String help, LatencyRecorder recorder, String... labels) {
    String rendered = Labels.ofPairs(labels);
    metricFor(name, MetricType.HISTOGRAM, help, rendered).histogram(rendered, recorder);
    return this;
  }

  /**
   * Adds the exposed variables whose names pass the test, leaving out any whose metric name is
   * already on the page, so call it last. A number becomes a gauge, a latency recorder X the
   * histogram {@code X_latency_seconds}, and a family of counters X the counter {@code X_total}.
   * Process variables take their usual Prometheus names, where they have one.
   */
  public PrometheusWriter variables(Predicate<String> includeName) {
    Variables.list("")
        .forEach(
            (name, variable) -> {
              if (includeName.test(name)) {
                write(name, variable);
              }
            });
    return this;
  }

  /** Returns the page. */
  public String text() {
    return page.text();
  }

  private void write(String name, Variable variable) {
    String help = "The variable " + name + ".";
    if (variable instanceof Family<?> family) {
      FamilyReading reading = FamilyReading.of(family);
      boolean lacksTotal = reading.type() == MetricType.COUNTER && !name.endsWith("_total");
      reading.writeNumbers(page, lacksTotal ? name + "_total" : name, help);
      writeHistograms(LatencyVariables.stemOf(name), reading.latencies());
    } else if (variable instanceof FigureVariable part) {
      if (part.figure == Figure.COUNT) {
        writeHistograms(part.stem(name), Map.of("", part.recorder));
      }
    } else if (variable.kind() == Variable.Kind.NUMBER) {
      if (variable instanceof FactVariable fact) {
        fact.writeTo(page, help);
      } else {
        page.single(name, MetricType.GAUGE, help, variable.number());
      }
    }
  }

  private void writeHistograms(String stem, Map<String, LatencyRecorder> byLabels) {
    String help = "The latencies of " + stem + ".";
    page.each(stem + "_latency_seconds", MetricType.HISTOGRAM, help, byLabels, Metric::histogram);
  }

  private Metric metricFor(String name, MetricType type, String help, String labels) {
    Metric metric = page.find(name);
    if (metric == null) {
      if (!METRIC_NAME.matcher(name).matches()) {
        throw new IllegalArgumentException(
            "\"" + name + "\" cannot name a metric: use letters, digits and _, no digit first");
      }
      metric = page.start(name, type, help);
    }
    if (metric == null || metric.type != type) {
      throw new IllegalArgumentException(name + " clashes with a metric already on the page");
    }
    String identity = name + "{" + labels + "}";
    if (!series.add(identity)) {
      throw new IllegalArgumentException(identity + " is already on the page");
    }
    return metric;
  }
}
