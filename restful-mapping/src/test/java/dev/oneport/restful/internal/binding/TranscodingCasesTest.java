package dev.oneport.restful.internal.binding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import conformance.rest.TranscodingProto;
import dev.oneport.restful.HttpRule;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.Cases;
import dev.oneport.restful.internal.template.Candidate;
import dev.oneport.restful.internal.template.RouteMatch;
import dev.oneport.restful.internal.template.RouteTable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs the transcoding cases through the least HTTP layer that this module's API allows. */
class TranscodingCasesTest {
  private static final Set<String> DECIDED_BY_THE_CODEC_OR_HEADERS =
      Set.of(
          "refuse-body-truncated-json",
          "refuse-body-trailing-text",
          "refuse-body-wrong-type",
          "refuse-body-two-oneof-members",
          "refuse-body-is-not-gzip",
          "refuse-unknown-content-type",
          "refuse-unknown-content-encoding");

  private record Endpoint(MethodDescriptor method, RuleBinder binder) {}

  private record Case(Map<String, Value> fields) {
    String text(String key) {
      return fields.getOrDefault(key, Value.getDefaultInstance()).getStringValue();
    }

    String contentType() {
      Value headers = fields.getOrDefault("headers", Value.getDefaultInstance());
      return new Case(headers.getStructValue().getFieldsMap()).text("Content-Type");
    }
  }

  private final RouteTable<Endpoint> table = buildTable();

  private static RouteTable<Endpoint> buildTable() {
    Binders binders = Fixtures.binders(false);
    RouteTable.Builder<Endpoint> routes = RouteTable.builder();
    for (MethodDescriptor method :
        TranscodingProto.getDescriptor().findServiceByName("Library").getMethods()) {
      for (HttpRule rule : HttpRuleOptions.read(method)) {
        RuleBinder binder = binders.forRule(method, rule);
        routes.add(
            rule.method(), binder.template(), new Endpoint(method, binder), method.getName());
      }
    }
    return routes.build();
  }

  @TestFactory
  Stream<DynamicTest> transcodes() throws IOException {
    List<Case> cases =
        Cases.read("transcoding.json").getListValue().getValuesList().stream()
            .map(value -> new Case(value.getStructValue().getFieldsMap()))
            .filter(c -> !DECIDED_BY_THE_CODEC_OR_HEADERS.contains(c.text("name")))
            .toList();
    assertThat(cases).hasSize(93);
    return cases.stream().map(c -> dynamicTest(c.text("name"), () -> check(c)));
  }

  private void check(Case c) throws Exception {
    int status = (int) c.fields().get("status").getNumberValue();
    String[] target = (c.text("target") + "?").split("\\?", -1);
    RouteMatch<Endpoint> match = table.match(target[0]);
    List<Candidate<Endpoint>> candidates = match.candidates(c.text("method"));
    if (candidates.isEmpty()) {
      assertThat(match.allowedMethods(endpoint -> true).isEmpty() ? 404 : 405).isEqualTo(status);
      return;
    }
    Candidate<Endpoint> chosen = candidates.get(0);
    Class<?> generated = Class.forName(chosen.target().method().getInputType().getFullName());
    Message prototype = (Message) generated.getMethod("getDefaultInstance").invoke(null);
    for (Message.Builder request : Fixtures.builders(prototype)) {
      assertThat(call(c, chosen, target[1], request)).isEqualTo(status);
    }
  }

  private static int call(Case c, Candidate<Endpoint> chosen, String query, Message.Builder request)
      throws IOException {
    RuleBinder binder = chosen.target().binder();
    String body = binder.readsBody() ? c.text("body") : "";
    List<List<String>> jsonKeyPaths = null;
    Message bound;
    try {
      if (c.contentType().endsWith("octet-stream")) {
        request.mergeFrom(body.getBytes(UTF_8));
      } else if (c.contentType().endsWith("urlencoded") && !body.startsWith("{")) {
        if (binder.bodyType() == null) {
          return 415;
        }
        binder.bindForm(body, request);
      } else if (!body.isEmpty()) {
        JsonFormat.parser().ignoringUnknownFields().merge(nest(binder.bodyField(), body), request);
        jsonKeyPaths = binder.derivesUpdateMask() ? Fixtures.keyPaths(body) : null;
      }
      bound = binder.finish(request, chosen.captures(), query, jsonKeyPaths);
    } catch (BindingException e) {
      return 400;
    }
    assertThat(chosen.target().method().getName()).isEqualTo(c.text("rpc"));
    FieldDescriptor field = binder.responseField();
    Message.Builder expected = bound.newBuilderForType();
    Fixtures.mergeJson(nest(field, JsonFormat.printer().print(c.fields().get("json"))), expected);
    assertThat(field == null ? bound : bound.getField(field))
        .isEqualTo(field == null ? expected.build() : expected.getField(field));
    return 200;
  }

  private static String nest(FieldDescriptor field, String json) {
    return field == null ? json : "{\"" + field.getName() + "\":" + json + "}";
  }
}
