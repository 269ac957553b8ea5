package dev.oneport.pages.internal.page;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.oneport.pages.Page;
import dev.oneport.pages.internal.view.Charts;
import dev.oneport.pages.internal.view.Facts;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.View;
import dev.oneport.protocol.internal.service.ServerMethod;

/** {@code /status/FULLNAME}: one method's figures and charts, and a form that calls it. */
final class MethodPage {
  private MethodPage() {}

  static String pathOf(ServerMethod method) {
    return "status/" + Html.encode(method.rpc().fullName());
  }

  static View serve(PageRequest request) {
    String name = request.rest();
    ServerMethod method =
        request.server().services().userMethods().stream()
            .filter(candidate -> candidate.rpc().fullName().equals(name))
            .findFirst()
            .orElseThrow(() -> PageRequest.notFound("method is named", name));
    View view = new View(name).live();
    MethodDescriptor descriptor = method.rpc().descriptor();
    if (descriptor != null && request.serves(Page.PROTOBUFS)) {
      view.add(html -> writeTypes(descriptor, html));
    }
    Facts facts = new Facts();
    for (MethodFigure figure : MethodFigure.values()) {
      Number value = figure.of(method);
      if (value != null) {
        Number shown = request.wantsHtml() ? figure.shown(method) : value;
        facts.add(figure.key(), figure.title, figure.unit, shown);
      }
    }
    view.add(facts);
    if (request.serves(Page.VARS)) {
      view.control(Charts.rangeButtons()).add(charts(method.stats().variablePrefix()));
    }
    return view.add(new CallForm(request, method));
  }

  private static void writeTypes(MethodDescriptor method, Html html) {
    String input = method.getInputType().getFullName();
    String output = method.getOutputType().getFullName();
    html.open("p", "class", "note")
        .text(method.isClientStreaming() ? "Takes a stream of " : "Takes ");
    html.link("protobufs/" + input, input);
    html.text(method.isServerStreaming() ? " and returns a stream of " : " and returns ");
    html.link("protobufs/" + output, output).text(".").close();
  }

  private static Charts charts(String stem) {
    return new Charts()
        .add("Calls", Unit.PER_SECOND, "ok", stem + "_qps", "failed", stem + "_eps")
        .add("Latency", Unit.MICROS, "mean", stem + "_latency", "p99", stem + "_latency_99")
        .add("Latency by percentile", Unit.MICROS, "", stem + "_latency_cdf")
        .add("Running calls", Unit.COUNT, "", stem + "_concurrency");
  }
}
