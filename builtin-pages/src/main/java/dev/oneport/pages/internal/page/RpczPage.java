package dev.oneport.pages.internal.page;

import dev.oneport.bvar.Flag;
import dev.oneport.pages.internal.trace.Span;
import dev.oneport.pages.internal.trace.SpanStore;
import dev.oneport.pages.internal.trace.TraceFlags;
import dev.oneport.pages.internal.view.Block;
import dev.oneport.pages.internal.view.Facts;
import dev.oneport.pages.internal.view.Form;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.Values;
import dev.oneport.pages.internal.view.View;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** {@code /rpcz}: the calls that are kept, and the switches under it. */
public final class RpczPage {
  private static final DateTimeFormatter CLOCK =
      DateTimeFormatter.ofPattern("HH:mm:ss.SSS").withZone(ZoneId.systemDefault());

  private RpczPage() {}

  public static View serve(PageRequest request) {
    return switch (request.rest()) {
      case "" -> request.has("trace") ? TimelinePage.serve(request) : list(request);
      case "enable" -> set(request, TraceFlags.ENABLED, true, "rpcz is enabled");
      case "disable" -> set(request, TraceFlags.ENABLED, false, "rpcz is disabled");
      case "hex_log_id" -> set(request, TraceFlags.HEX_LOG_ID, true, "log_id is hexadecimal");
      case "dec_log_id" -> set(request, TraceFlags.HEX_LOG_ID, false, "log_id is decimal");
      case "stats" -> stats(request.served().spans());
      default -> throw PageRequest.notFound("page of /rpcz is named", request.rest());
    };
  }

  private static View set(PageRequest request, Flag<Boolean> flag, boolean on, String result) {
    FlagsPage.set(request, flag, Boolean.toString(on));
    return new View("Calls").add(Block.message("result", result));
  }

  private static View stats(SpanStore store) {
    Facts facts = new Facts().add("enabled", "Enabled", Unit.TEXT, TraceFlags.ENABLED.get());
    for (SpanStore.Reason reason : SpanStore.Reason.values()) {
      String key = reason.name().toLowerCase(Locale.ROOT);
      facts.add(key, "Kept as " + key, Unit.COUNT, store.spans(reason).size());
    }
    return new View("Calls").add(facts.add("capacity", "Room", Unit.COUNT, SpanStore.CAPACITY));
  }

  private static View list(PageRequest request) {
    View view = new View("Calls").live();
    String[] kinds = {"", "All calls", "slow", "Slow", "failed", "Failed"};
    view.control(
        Form.search("Method, peer, error or id", request.text("search"))
            .choice("show", "Which calls", request.text("show"), kinds)
            .field("min_latency", "Slower than (µs)", request.text("min_latency"), "number"));
    boolean enabled = TraceFlags.ENABLED.get();
    if (request.adminAllowed()) {
      view.control(html -> writeSwitch(enabled, html));
    }
    if (!enabled) {
      String how =
          request.adminAllowed()
              ? "Turn it on with /rpcz/enable, or the flag enable_rpcz"
              : "Set the flag enable_rpcz. " + PageRequest.adminHint("Doing so here");
      view.add(Block.message("notice", "rpcz is not enabled. " + how + ".\n"));
    }
    List<Span> spans =
        kept(request)
            .filter(SpanFilter.of(request))
            .sorted(Comparator.comparing(Span::start).reversed())
            .toList();
    int most = (int) request.number("max_scan", 100, 1, 10_000);
    return view.add(table(spans).search(request.text("search")).first(most));
  }

  private static void writeSwitch(boolean enabled, Html html) {
    html.open(
        "form", "class", "setter", "action", html.url(enabled ? "rpcz/disable" : "rpcz/enable"));
    html.element("button", "", "role", "switch", "aria-checked", "" + enabled, "id", "tracing");
    html.element("label", "Tracing", "for", "tracing").close();
  }

  static Stream<Span> kept(PageRequest request) {
    List<SpanStore.Reason> reasons =
        switch (request.text("show")) {
          case "" -> List.of(SpanStore.Reason.values());
          case "slow" -> List.of(SpanStore.Reason.SLOW);
          case "failed" -> List.of(SpanStore.Reason.FAILED);
          default -> throw PageRequest.invalid("show", "slow or failed", request.text("show"));
        };
    return reasons.stream().flatMap(reason -> request.served().spans().spans(reason).stream());
  }

  private static Table<Span> table(List<Span> spans) {
    Table<Span> table =
        new Table<>("calls", spans)
            .whenEmpty("No call that has been traced matches.")
            .keyedBy(span -> hex(span.spanId()))
            .textRecords(RpczPage::line);
    table
        .column("time", "Time", Unit.TEXT, Span::start)
        .style("minor dim code")
        .html(
            (span, html) ->
                html.element(
                    "time", CLOCK.format(span.start()), "title", Values.text(span.start())));
    table
        .column("method", "Method", Unit.TEXT, Span::method)
        .style("wrap")
        .html(
            (span, html) -> {
              html.link("rpcz?trace=" + hex(span.traceId()), span.method());
              if (span.outgoing()) {
                html.text(" ").element("span", "outgoing", "class", "tag");
              }
            });
    table.column("latency", "Latency", Unit.MICROS, Span::latencyMicros).style("strong");
    table
        .column("result", "Result", Unit.TEXT, Span::outcome)
        .style("wrap")
        .html((span, html) -> writeOutcome(span, html));
    table.column("request_bytes", "Request", Unit.BYTES, Span::requestBytes).style("minor");
    table.column("response_bytes", "Response", Unit.BYTES, Span::responseBytes).style("minor");
    table.column("protocol", "Protocol", Unit.TEXT, Span::protocol).style("minor");
    table.column("peer", "Peer", Unit.TEXT, Span::peer).style("minor dim code");
    table.column("outgoing", "", Unit.PLAIN, Span::outgoing);
    table.column("error_code", "", Unit.PLAIN, Span::errorCode);
    table.column("request_id", "", Unit.TEXT, Span::requestId);
    table.column("log_id", "", Unit.PLAIN, Span::logId);
    table.column("trace", "", Unit.TEXT, span -> hex(span.traceId()));
    table.column("span", "", Unit.PLAIN, span -> hex(span.spanId()));
    return table;
  }

  private static void writeOutcome(Span span, Html html) {
    if (span.errorCode() == 0) {
      html.element("span", "OK", "class", "tag good");
    } else {
      html.element("span", "E" + span.errorCode(), "class", "tag bad").text(" " + span.errorText());
    }
  }

  static String line(Span span) {
    return String.format(
        Locale.ROOT,
        "%s%10d %s trace=%s span=%s log_id=%s %s(%d)=%d [%s]\n",
        Values.text(span.start()),
        span.latencyMicros(),
        span.outgoing() ? "C" : "S",
        hex(span.traceId()),
        hex(span.spanId()),
        logId(span),
        Values.text(span.method()),
        span.requestBytes(),
        span.responseBytes(),
        span.outcome());
  }

  static String logId(Span span) {
    return TraceFlags.HEX_LOG_ID.get() ? hex(span.logId()) : Long.toUnsignedString(span.logId());
  }

  static String hex(long id) {
    return Long.toHexString(id);
  }
}
