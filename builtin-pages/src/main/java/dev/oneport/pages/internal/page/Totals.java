package dev.oneport.pages.internal.page;

import dev.oneport.bvar.Computed;
import dev.oneport.bvar.LatencyRecorder;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.service.MethodStats;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.internal.service.ServerStats;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/** Figures of all of a server's methods together, exposed so that they have histories. */
public final class Totals {
  static final String QPS = "total_qps";
  static final String EPS = "total_eps";
  static final String LATENCY = "mean_latency";
  static final String SLOWEST = "slowest_latency_99";

  private Totals() {}

  /** Exposes them until the server closes. */
  public static void expose(ServerContext server) {
    ServerStats stats = server.stats();
    stats.expose(QPS, Computed.ofDouble(() -> each(server, m -> m.latency().qps()).sum()));
    stats.expose(
        EPS, Computed.ofDouble(() -> each(server, m -> m.errorsPerSecond().number()).sum()));
    stats.expose(LATENCY, Computed.ofLong(() -> meanLatency(server)));
    stats.expose(SLOWEST, Computed.ofLong(() -> slowest(server)));
  }

  private static DoubleStream each(ServerContext server, ToDoubleFunction<MethodStats> figure) {
    return server.services().userMethods().stream().map(ServerMethod::stats).mapToDouble(figure);
  }

  /** How long a stream lasts is not a latency. */
  private static List<LatencyRecorder> unary(ServerContext server) {
    return server.services().userMethods().stream()
        .filter(method -> !method.isStreaming())
        .map(method -> method.stats().latency())
        .toList();
  }

  private static long meanLatency(ServerContext server) {
    double calls = 0;
    double micros = 0;
    for (LatencyRecorder recorder : unary(server)) {
      double qps = recorder.qps();
      calls += qps;
      micros += qps * recorder.latency();
    }
    return calls == 0 ? 0 : Math.round(micros / calls);
  }

  private static long slowest(ServerContext server) {
    return unary(server).stream().mapToLong(recorder -> recorder.percentile(0.99)).max().orElse(0);
  }
}
