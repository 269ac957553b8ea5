package dev.oneport.server.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import conformance.rest.TranscodingProto;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.rest.proto.RestProto;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** The recorded mapping cases and the transcoding cases, through sockets. */
class SharedCasesTest {
  private static final ServiceDescriptor LIBRARY =
      TranscodingProto.getDescriptor().findServiceByName("Library");
  private static final Queue<String> RAN = new ConcurrentLinkedQueue<>();

  private static Server library;

  private record Case(Value value) {
    Case get(String key) {
      return new Case(value.getStructValue().getFieldsOrDefault(key, Value.getDefaultInstance()));
    }

    String text(String key) {
      return get(key).value.getStringValue();
    }

    List<Case> items() {
      return value.getListValue().getValuesList().stream().map(Case::new).toList();
    }
  }

  @BeforeAll
  static void start() {
    RpcService.Builder service = RpcService.builder(LIBRARY);
    for (MethodDescriptor method : LIBRARY.getMethods()) {
      Handler.Unary<Message> mirror =
          (cntl, request) -> {
            RAN.add(method.getName());
            return request;
          };
      service.bind(
          method.getName(), DynamicMessage.getDefaultInstance(method.getInputType()), mirror);
    }
    library = Fixtures.server().addService(service.build()).start();
  }

  @AfterAll
  static void stop() {
    Http.close(library);
  }

  private static Value json(String text) throws IOException {
    Value.Builder value = Value.newBuilder();
    JsonFormat.parser().merge(text, value);
    return value.build();
  }

  private static List<Case> cases(String file) throws IOException {
    try (InputStream in = SharedCasesTest.class.getResourceAsStream("/cases/" + file)) {
      return new Case(json(new String(in.readAllBytes(), UTF_8))).items();
    }
  }

  @TestFactory
  Stream<DynamicTest> mapsPathsAsBrpcDoes() throws IOException {
    List<Case> cases = cases("restful-mapping.json");
    assertThat(cases).hasSize(29);
    assertThat(cases.stream().flatMap(c -> c.get("requests").items().stream())).hasSize(112);
    return cases.stream().map(c -> dynamicTest(c.text("mappings") + ".", () -> checkMappings(c)));
  }

  private static void checkMappings(Case c) throws IOException {
    RpcService.Builder letters = RpcService.builder(RestProto.getDescriptor(), "Letters");
    for (String name : List.of("a", "b", "c", "d", "e")) {
      letters.unary(
          name,
          Empty.class,
          (cntl, none) -> {
            cntl.httpResponse().headers().set("x-method", name);
            Shops.write(cntl, cntl.httpRequest().unresolvedPath());
            return none;
          });
    }
    Server.Builder builder =
        Fixtures.server().ioThreads(1).addService(letters.build(), c.text("mappings"));
    if (!c.get("valid").value.getBoolValue()) {
      assertThatThrownBy(() -> builder.start().close())
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContaining("rest.Letters");
      return;
    }
    Server server = builder.start();
    try {
      for (Case request : c.get("requests").items()) {
        for (Http http : Http.values()) {
          Http.Reply reply = http.get(server, request.text("path"));
          String method = reply.header("x-method");
          assertThat(method == null ? ":" : method + ":" + reply.text())
              .as("%s over %s", request.text("path"), http)
              .isEqualTo(request.text("method") + ":" + request.text("unresolved"));
        }
      }
    } finally {
      Http.close(server);
    }
  }

  @TestFactory
  Stream<DynamicTest> transcodes() throws IOException {
    List<Case> cases = cases("transcoding.json");
    assertThat(cases).hasSize(100);
    return Stream.of(Http.values())
        .flatMap(
            http ->
                cases.stream()
                    .map(c -> dynamicTest(http + " " + c.text("name"), () -> checkRule(http, c))));
  }

  private static void checkRule(Http http, Case c) throws IOException {
    RAN.clear();
    List<String> headers = new ArrayList<>();
    c.get("headers")
        .value
        .getStructValue()
        .getFieldsMap()
        .forEach((name, value) -> Collections.addAll(headers, name, value.getStringValue()));
    byte[] body = c.get("body").value.hasStringValue() ? c.text("body").getBytes(UTF_8) : null;

    Http.Reply reply =
        http.send(
            library, c.text("method"), c.text("target"), body, headers.toArray(String[]::new));

    assertThat(reply.status())
        .as("%s: %s", c.text("name"), reply.text())
        .isEqualTo((int) c.get("status").value.getNumberValue());
    assertThat(String.join(",", RAN)).isEqualTo(c.text("rpc"));
    if (c.text("rpc").equals("EditBook")) {
      assertThat(json(reply.text())).isEqualTo(c.get("json").value);
    } else if (reply.status() == 200) {
      Descriptor type = LIBRARY.findMethodByName(c.text("rpc")).getOutputType();
      assertThat(parse(reply.text(), type))
          .isEqualTo(parse(JsonFormat.printer().print(c.get("json").value), type));
    }
  }

  private static Message parse(String json, Descriptor type) throws IOException {
    Message.Builder message = DynamicMessage.newBuilder(type);
    JsonFormat.parser().merge(json, message);
    return message.build();
  }
}
