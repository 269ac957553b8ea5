package dev.oneport.pages.internal.page;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.oneport.http.internal.route.HttpRoute;
import dev.oneport.pages.internal.view.Block;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonException;
import dev.oneport.restful.internal.binding.RuleBinder;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The form that sends a sample request to one of a method's URLs, or gives its curl line. */
record CallForm(PageRequest request, ServerMethod method) implements Block {
  /** A template's variable: its name, and the pattern after it. */
  private static final Pattern VARIABLE =
      Pattern.compile("\\{([\\w.]+)(?:=([^}]*)|:(?:[^{}]|\\{[^}]*})*)?}");

  @Override
  public void writeHtml(Html html) {
    List<HttpRoute> routes =
        request.served().dispatcher().routes().stream()
            .filter(route -> route.method() == method)
            .toList();
    if (routes.isEmpty() || method.rpc().isClientStreaming()) {
      Block.note("A browser cannot call this method; use a gRPC client.").writeHtml(html);
      return;
    }
    html.open("form", "class", "card call", "data-root", request.serverRoot(), "data-keep", "");
    html.element("h2", "Try it").open("div", "class", "request");
    if (routes.size() > 1) {
      html.element("label", "Route", "for", "route");
    }
    html.open("select", "id", "route", "hidden", routes.size() > 1 ? null : "");
    routes.forEach(route -> writeOption(route, html));
    html.close().open("div", "class", "target");
    html.single("input", "id", "verb", "aria-label", "HTTP method", "required", "");
    html.single("input", "id", "path", "aria-label", "Path and query", "required", "");
    html.element("button", "Send", "id", "send", "class", "primary").close();
    html.element("label", "Headers, one a line", "for", "headers");
    html.element("textarea", "", "id", "headers", "rows", "2", "spellcheck", "false");
    html.element("label", "Body", "for", "body");
    html.element("textarea", "", "id", "body", "rows", "8", "spellcheck", "false").close();
    html.open("div", "class", "response").open("div", "class", "heading");
    html.element("span", "As a curl line")
        .element("button", "Copy", "id", "copy", "type", "button");
    html.close().element("pre", "", "id", "curl");
    html.open("div", "class", "heading").element("span", "Response");
    html.element("output", "", "id", "outcome").close();
    html.element("pre", "", "id", "answer", "tabindex", "0").close().close();
  }

  private void writeOption(HttpRoute route, Html html) {
    String body = sampleBody(route);
    String usual = body.isEmpty() ? "GET" : "POST";
    String verb = route.httpMethod().equals(HttpRoute.ANY_METHOD) ? usual : route.httpMethod();
    html.element(
        "option",
        verb + " " + route.path(),
        "data-verb",
        verb,
        "data-path",
        samplePath(route.path()),
        "data-body",
        body);
  }

  private String sampleBody(HttpRoute route) {
    Descriptor type = method.rpc().requestPrototype().getDescriptorForType();
    RuleBinder rule = route.rule();
    if (route.takesAttachment() || (rule != null && !rule.readsBody())) {
      return "";
    }
    FieldDescriptor field = rule == null ? null : type.findFieldByName(rule.rule().body());
    if (field != null) {
      if (field.isRepeated() || field.getJavaType() != FieldDescriptor.JavaType.MESSAGE) {
        return field.isMapField() ? "{}" : field.isRepeated() ? "[]" : "\"1\"";
      }
      type = field.getMessageType();
    }
    JsonCodec codec = request.server().codecs().standardJson().json().withStyle(route.jsonStyle());
    try {
      return codec.toJson(SampleMessage.of(type));
    } catch (JsonException noExample) {
      return "{}";
    }
  }

  /** Fills variables and wildcards with 1, which reads as a number and as text. */
  private static String samplePath(String template) {
    String path =
        VARIABLE
            .matcher(template)
            .replaceAll(
                found -> found.group(2) == null ? "1" : Matcher.quoteReplacement(found.group(2)))
            .replaceAll("\\*+", "1");
    return path.startsWith("/") ? path : "/" + path;
  }
}
