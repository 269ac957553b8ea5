package dev.oneport.pages.internal.page;

import dev.oneport.bvar.LatencyRecorder;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.protocol.internal.limit.Limiter;
import dev.oneport.protocol.internal.service.MethodStats;
import dev.oneport.protocol.internal.service.ServerMethod;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The numbers that are shown for a method, in the order of brpc's {@code /status}. */
enum MethodFigure {
  COUNT("Succeeded", Unit.COUNT, "minor"),
  QPS("Rate", Unit.PER_SECOND, "strong"),
  ERROR("Errors", Unit.COUNT, "alarm"),
  EPS("Error rate", Unit.PER_SECOND, "alarm minor"),
  LATENCY("Mean", Unit.MICROS, "minor"),
  LATENCY_50("p50", Unit.MICROS, "minor"),
  LATENCY_90("p90", Unit.MICROS, "minor"),
  LATENCY_99("p99", Unit.MICROS, "strong"),
  LATENCY_999("p99.9", Unit.MICROS, "minor"),
  LATENCY_9999("p99.99", Unit.MICROS, "rare"),
  MAX_LATENCY("Max", Unit.MICROS, "minor"),
  CONCURRENCY("Running", Unit.COUNT, "minor"),
  MAX_CONCURRENCY("Limit", Unit.COUNT, "minor");

  final String title;
  final Unit unit;
  final String style;

  MethodFigure(String title, Unit unit, String style) {
    this.title = title;
    this.unit = unit;
    this.style = style;
  }

  String key() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the figure for people, to whom the latency of no calls is nothing, and not zero. */
  @Nullable Number shown(ServerMethod method) {
    return unit == Unit.MICROS && method.stats().latency().qps() == 0 ? null : of(method);
  }

  /** Returns null for the limit of a method that has none. */
  @Nullable Number of(ServerMethod method) {
    MethodStats stats = method.stats();
    LatencyRecorder latency = stats.latency();
    Limiter limiter = method.limiter();
    return switch (this) {
      case COUNT -> latency.count();
      case QPS -> latency.qps();
      case ERROR -> stats.errors().value();
      case EPS -> stats.errorsPerSecond().number();
      case LATENCY -> latency.latency();
      case LATENCY_50 -> latency.percentile(0.5);
      case LATENCY_90 -> latency.percentile(0.9);
      case LATENCY_99 -> latency.percentile(0.99);
      case LATENCY_999 -> latency.percentile(0.999);
      case LATENCY_9999 -> latency.percentile(0.9999);
      case MAX_LATENCY -> latency.maxLatency();
      case CONCURRENCY -> stats.concurrency().value();
      case MAX_CONCURRENCY -> limiter == null ? null : limiter.limit();
    };
  }
}
