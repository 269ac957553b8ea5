package dev.oneport.pages.internal.page;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.oneport.bvar.Variables;
import dev.oneport.http.internal.route.HttpRoute;
import dev.oneport.pages.Page;
import dev.oneport.pages.internal.view.Charts;
import dev.oneport.pages.internal.view.Facts;
import dev.oneport.pages.internal.view.Form;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.Values;
import dev.oneport.pages.internal.view.View;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.limit.Limiter;
import dev.oneport.protocol.internal.service.ServerMethod;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;

/** {@code /status}: the server's figures, and each method's. */
public final class StatusPage {
  private static final int BROWSER_ROWS = 300;

  private StatusPage() {}

  public static View serve(PageRequest request) {
    return request.rest().isEmpty() ? overview(request) : MethodPage.serve(request);
  }

  static View overview(PageRequest request) {
    View view = new View("Status").live().add(facts(request));
    view.control(Form.search("Search methods and URLs", request.text("search")));
    if (request.serves(Page.VARS)) {
      view.control(Charts.rangeButtons()).add(charts(request.server().stats().prefix() + "_"));
    }
    view.add(methods(request));
    Limits values = request.server().limits();
    Table<Limit> limits = new Table<>("limits", List.of(Limit.values())).heading("Limits").folded();
    limits.column("name", "Setting", Unit.TEXT, Limit::setting).style("code");
    limits
        .column("value", "Value", Unit.COUNT, values::get)
        .html((limit, html) -> writeLimit(limit.setting(), values.get(limit), html));
    return view.add(limits);
  }

  private static void writeLimit(String setting, long value, Html html) {
    if (setting.endsWith("Millis")) {
      html.value(value / 1e3, Unit.SECONDS);
    } else {
      html.value(value, setting.endsWith("Bytes") ? Unit.BYTES : Unit.COUNT);
    }
  }

  private static Facts facts(PageRequest request) {
    ServerContext server = request.server();
    Limiter limiter = server.limiter();
    Facts facts =
        new Facts()
            .add(
                "version",
                request.served().options().version() == null ? "" : "Version",
                Unit.TEXT,
                request.served().version())
            .add(
                "non_service_error",
                "Unrouted requests",
                Unit.COUNT,
                server.stats().errors().value())
            .add("connection_count", "Connections", Unit.COUNT, server.connectionCount())
            .add(
                "max_concurrency",
                limiter == null ? "" : "Concurrency limit",
                Unit.COUNT,
                limiter == null ? "unlimited" : (Object) limiter.limit())
            .add("concurrency", "Running calls", Unit.COUNT, server.concurrency());
    String own = server.stats().prefix() + "_";
    addVariable(facts, "queued_calls", "Queued calls", Unit.COUNT, own);
    addVariable(facts, "worker_count", "Workers", Unit.COUNT, own);
    addVariable(facts, "process_cpu_usage", "CPU", Unit.CORES, "");
    addVariable(facts, "process_memory_resident", "Memory", Unit.BYTES, "");
    addVariable(facts, "uptime", "Uptime", Unit.SECONDS, own);
    return facts.add("state", "State", Unit.TEXT, server.phase().name().toLowerCase(Locale.ROOT));
  }

  private static void addVariable(Facts facts, String name, String label, Unit unit, String stem) {
    Variables.find(stem + name)
        .ifPresent(variable -> facts.add(name, label, unit, VarsPage.valueOf(variable)));
  }

  private static Charts charts(String own) {
    return new Charts()
        .add("Calls", Unit.PER_SECOND, "ok", own + Totals.QPS, "failed", own + Totals.EPS)
        .add(
            "Latency", Unit.MICROS, "mean", own + Totals.LATENCY, "worst p99", own + Totals.SLOWEST)
        .add(
            "Load",
            Unit.COUNT,
            "calls",
            own + "concurrency",
            "connections",
            own + "connection_count");
  }

  private static Table<ServerMethod> methods(PageRequest request) {
    Map<String, List<ServerMethod>> byService = new LinkedHashMap<>();
    for (ServerMethod method : request.server().services().userMethods()) {
      byService.computeIfAbsent(method.rpc().serviceName(), name -> new ArrayList<>()).add(method);
    }
    List<ServerMethod> rows = byService.values().stream().flatMap(List::stream).toList();
    Set<ServerMethod> firsts =
        byService.values().stream().map(methods -> methods.get(0)).collect(Collectors.toSet());
    Map<ServerMethod, List<HttpRoute>> declared =
        request.served().dispatcher().routes().stream()
            .filter(route -> route.kind() != HttpRoute.Kind.DEFAULT_URL)
            .collect(Collectors.groupingBy(HttpRoute::method));
    Function<ServerMethod, List<HttpRoute>> urls = row -> declared.getOrDefault(row, List.of());

    Table<ServerMethod> table =
        new Table<>("methods", rows)
            .whenEmpty("The server has no methods.")
            .keyedBy(method -> method.rpc().fullName())
            .textRecords(method -> head(method, firsts.contains(method), urls.apply(method)));
    table.column("service", "", Unit.TEXT, method -> method.rpc().serviceName());
    table.column("method", "", Unit.TEXT, method -> method.rpc().name());
    table.column("urls", "", Unit.TEXT, method -> paths(urls.apply(method)));
    table
        .column("", "Method", Unit.TEXT, method -> method.rpc().fullName())
        .style("method")
        .html((method, html) -> writeName(method, urls.apply(method), html));
    table
        .column("", "Last minute", Unit.TEXT, method -> "")
        .style("minor trend")
        .html(StatusPage::writeTrend);
    for (MethodFigure figure : MethodFigure.values()) {
      boolean unused = rows.stream().allMatch(method -> figure.of(method) == null);
      table
          .column(figure.key(), unused ? "" : figure.title, figure.unit, figure::of)
          .style(figure.style)
          .html((method, html) -> html.value(figure.shown(method), figure.unit))
          .text();
    }
    if (request.serves(Page.VARS)) {
      table.unfoldsTo(MethodPage::pathOf);
    }
    table.search(request.text("search"));
    return request.wantsHtml() ? table.limit(request.rowLimit(BROWSER_ROWS)) : table;
  }

  private static List<String> paths(List<HttpRoute> routes) {
    return routes.stream().map(HttpRoute::path).distinct().toList();
  }

  private static String head(ServerMethod method, boolean firstOfService, List<HttpRoute> urls) {
    StringBuilder head = new StringBuilder("\n");
    if (firstOfService) {
      head.append('[').append(Values.text(method.rpc().serviceName())).append("]\n");
    }
    head.append(Values.text(signature(method.rpc())));
    paths(urls).forEach(path -> head.append(" @").append(Values.text(path)));
    return head.append('\n').toString();
  }

  static String signature(RpcMethod rpc) {
    MethodDescriptor method = rpc.descriptor();
    if (method == null) {
      return rpc.name();
    }
    return rpc.name()
        + (method.isClientStreaming() ? " (stream " : " (")
        + method.getInputType().getName()
        + (method.isServerStreaming() ? ") returns (stream " : ") returns (")
        + method.getOutputType().getName()
        + ")";
  }

  private static void writeName(ServerMethod method, List<HttpRoute> urls, Html html) {
    RpcMethod rpc = method.rpc();
    html.open("a", "href", html.url(MethodPage.pathOf(method)), "title", signature(rpc));
    html.element("span", rpc.serviceName() + ".").single("wbr").element("b", rpc.name()).close();
    if (method.isStreaming()) {
      html.text(" ").element("span", "stream", "class", "tag");
    }
    if (!urls.isEmpty()) {
      html.open("div", "class", "urls");
      paths(urls).forEach(path -> html.element("code", "@" + path).text(" "));
      html.close();
    }
  }

  private static void writeTrend(ServerMethod method, Html html) {
    Variables.find(method.stats().variablePrefix() + "_qps")
        .ifPresent(rate -> Charts.sparkline(rate.history(), html));
  }
}
