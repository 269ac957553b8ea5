package dev.oneport.pages.internal.page;

import dev.oneport.bvar.Adder;
import dev.oneport.bvar.PrometheusWriter;
import dev.oneport.bvar.Variable;
import dev.oneport.pages.internal.view.Content;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.limit.Limiter;
import dev.oneport.protocol.internal.service.MethodStats;
import dev.oneport.protocol.internal.service.ServerMethod;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** {@code /metrics} and {@code /brpc_metrics}: Prometheus text. */
public final class MetricsPage {
  private static final String FAMILY = "rpc_server_";
  private static final Pattern OF_A_SERVER = Pattern.compile(FAMILY + "\\d+_.*");

  /** Rates and means, which Prometheus derives from the counters. */
  private static final Set<String> DERIVED =
      Set.of("eps", Totals.QPS, Totals.EPS, Totals.LATENCY, Totals.SLOWEST);

  private MetricsPage() {}

  /** This server's figures with labels, and the variables that belong to no server. */
  public static Content labelled(PageRequest request) {
    PrometheusWriter page = ofServer(request.server());
    page.variables(name -> !OF_A_SERVER.matcher(name).matches());
    return Content.Raw.of(PrometheusWriter.CONTENT_TYPE, page.text());
  }

  /** Every variable under brpc's name, and then this server's figures with labels. */
  public static Content flat(PageRequest request) {
    String filter = request.rest();
    String labelled = filter.isEmpty() ? ofServer(request.server()).text() : "";
    return Content.Raw.of(
        PrometheusWriter.CONTENT_TYPE, PrometheusWriter.brpcText(filter) + labelled);
  }

  private static PrometheusWriter ofServer(ServerContext server) {
    PrometheusWriter page = new PrometheusWriter();
    Set<List<String>> written = new HashSet<>();
    for (ServerMethod method : server.services().userMethods()) {
      RpcMethod rpc = method.rpc();
      // A route that is being replaced is there twice for a moment.
      if (written.add(List.of(rpc.serviceName(), rpc.name()))) {
        writeMethod(page, method, "service", rpc.serviceName(), "method", rpc.name());
      }
    }
    int prefixLength = server.stats().prefix().length() + 1;
    for (Variable variable : server.stats().variables()) {
      String name = variable.name();
      if (!name.isEmpty() && variable.kind() == Variable.Kind.NUMBER) {
        writeServerVariable(page, name.substring(prefixLength), variable);
      }
    }
    return page;
  }

  private static void writeMethod(PrometheusWriter page, ServerMethod method, String... labels) {
    MethodStats stats = method.stats();
    String name = FAMILY + "method_";
    page.histogram(
        name + "latency_seconds", "Time taken by calls that succeeded.", stats.latency(), labels);
    page.counter(name + "errors_total", "Calls that failed.", stats.errors().number(), labels);
    page.gauge(name + "concurrency", "Calls running.", stats.concurrency().number(), labels);
    Limiter limiter = method.limiter();
    if (limiter != null) {
      page.gauge(name + "max_concurrency", "Calls that may run at once.", limiter.limit(), labels);
    }
  }

  /** Drops the port from the name, so that servers add up, and follows Prometheus's naming. */
  private static void writeServerVariable(PrometheusWriter page, String name, Variable variable) {
    if (DERIVED.contains(name)) {
      return;
    }
    String help = "The server's variable " + name + ".";
    String usual =
        switch (name) {
          case "error" -> "non_service_errors";
          case "uptime" -> "uptime_seconds";
          default -> name.replaceFirst("s?_count$", "s");
        };
    if (variable instanceof Adder) {
      page.counter(FAMILY + usual + "_total", help, variable.number());
    } else {
      page.gauge(FAMILY + usual, help, variable.number());
    }
  }
}
