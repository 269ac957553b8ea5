package dev.oneport.pages.internal.page;

import dev.oneport.pages.internal.trace.Span;
import dev.oneport.pages.internal.trace.Timeline;
import dev.oneport.pages.internal.view.Facts;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.Values;
import dev.oneport.pages.internal.view.View;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/** {@code /rpcz?trace=HEX[&span=HEX]}: what happened in the calls of one request, step by step. */
final class TimelinePage {
  /** A client may send one request id with all its calls. */
  private static final int MAX_SPANS = 50;

  /** An event, and the time since the one before. */
  private record Step(Span span, long atMicros, long gapMicros, String text) {}

  private TimelinePage() {}

  static View serve(PageRequest request) {
    List<Span> spans =
        RpczPage.kept(request)
            .filter(SpanFilter.of(request))
            .sorted(Comparator.comparing(Span::start).reversed())
            .limit(MAX_SPANS)
            .sorted(Comparator.comparing(Span::outgoing).thenComparing(Span::start))
            .toList();
    if (spans.isEmpty()) {
      throw PageRequest.notFound("call is kept with the trace", request.text("trace"));
    }
    Span first = spans.get(0);
    Facts facts =
        new Facts()
            .add("method", "Method", Unit.TEXT, first.method())
            .add("time", "Began", Unit.TEXT, first.start())
            .add("latency", "Latency", Unit.MICROS, first.latencyMicros())
            .add("request_id", "Request id", Unit.TEXT, first.requestId())
            .add("log_id", "Log id", Unit.TEXT, RpczPage.logId(first));
    List<Step> steps = spans.stream().flatMap(span -> stepsOf(span).stream()).toList();
    return new View("Trace " + RpczPage.hex(first.traceId())).add(facts).add(table(steps));
  }

  private static List<Step> stepsOf(Span span) {
    List<Timeline.Event> events = new ArrayList<>();
    events.add(new Timeline.Event(-1, opening(span)));
    events.addAll(span.timeline().events());
    String verb = span.outgoing() ? "Received response(" : "Responded(";
    String end = verb + span.responseBytes() + ") [" + span.outcome() + "]";
    events.add(new Timeline.Event(span.latencyMicros() * 1000 + 999, end));
    events.sort(Comparator.comparingLong(Timeline.Event::nanos));
    List<Step> steps = new ArrayList<>();
    long before = 0;
    for (Timeline.Event event : events) {
      long at = event.nanos() / 1000;
      steps.add(new Step(span, at, at - before, event.text()));
      before = at;
    }
    return steps;
  }

  private static String opening(Span span) {
    return String.format(
        Locale.ROOT,
        span.outgoing()
            ? "Requesting %s with request(%d) from %s over %s"
            : "Received %s request(%d) from %s over %s",
        span.method(),
        span.requestBytes(),
        span.peer(),
        span.protocol());
  }

  private static Table<Step> table(List<Step> steps) {
    Table<Step> table = new Table<>("events", steps).textRecords(TimelinePage::line);
    table.column("span", "", Unit.TEXT, step -> RpczPage.hex(step.span.spanId()));
    table.column("at", "At", Unit.MICROS, Step::atMicros);
    table.column("gap", "Took", Unit.MICROS, Step::gapMicros).style("strong");
    table.column("", "Timeline", Unit.TEXT, step -> "").style("minor bar").html(TimelinePage::bar);
    table.column("event", "Event", Unit.TEXT, Step::text).style("wrap");
    return table;
  }

  private static void bar(Step step, Html html) {
    long whole = Math.max(Math.max(step.span.latencyMicros(), step.atMicros), 1);
    long width = Math.max(1000 * step.gapMicros / whole, 5);
    long x = Math.min(1000 * (step.atMicros - step.gapMicros) / whole, 1000 - width);
    html.open("svg", "viewBox", "0 0 1000 1", "preserveAspectRatio", "none");
    html.element("rect", "", "x", "" + x, "width", "" + width, "height", "1").close();
  }

  private static String line(Step step) {
    Instant time = step.span.start().plusNanos(step.atMicros * 1000);
    return String.format(
        Locale.ROOT, "%s%10d %s\n", Values.text(time), step.gapMicros, Values.text(step.text));
  }
}
