package dev.oneport.opentelemetry;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.StringValue;
import dev.oneport.client.Channel;
import dev.oneport.client.ChannelProtocol;
import dev.oneport.client.ClientController;
import dev.oneport.client.ClientMethod;
import dev.oneport.opentelemetry.proto.TracedProto;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.testing.wire.Await;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class OneportTracingTest {
  private static final String TRACE = "0af7651916cd43dd8448eb211c80319c";
  private static final String CALLER = "b7ad6b7169203331";
  private static final InMemorySpanExporter EXPORTED = InMemorySpanExporter.create();
  private static final OpenTelemetrySdk SDK =
      OpenTelemetrySdk.builder()
          .setTracerProvider(
              SdkTracerProvider.builder()
                  .addSpanProcessor(SimpleSpanProcessor.create(EXPORTED))
                  .build())
          .build();
  private static final OneportTracing TRACING = OneportTracing.of(SDK);

  private static Server back;
  private static Server front;
  private static Channel toBack;

  @BeforeAll
  static void start() {
    back =
        serve(
            service("Back")
                .unaryAsync("Answer", StringValue.class, (cntl, request) -> answer(request)));
    toBack = channel(back, ChannelProtocol.BAIDU_STD);
    var answer = method(toBack, "Back", "Answer");
    front =
        serve(
            service("Front")
                .unary("Ask", StringValue.class, (cntl, request) -> answer.call(request))
                .unaryAsync(
                    "AskLater",
                    StringValue.class,
                    (cntl, request) ->
                        CompletableFuture.supplyAsync(
                            () -> answer.call(toBack.newController().setParent(cntl), request)))
                .serverStreaming(
                    "Follow",
                    StringValue.class,
                    (cntl, request, out) -> out.write(answer.call(request))));
  }

  private static CompletableFuture<StringValue> answer(StringValue request) {
    return switch (request.getValue()) {
      case "never" -> new CompletableFuture<>();
      case "" ->
          CompletableFuture.completedFuture(
              StringValue.of(Span.current().getSpanContext().getSpanId()));
      default -> throw new RpcException(ErrorCode.valueOf(request.getValue()), "on purpose");
    };
  }

  @AfterAll
  static void stop() {
    front.close();
    toBack.close();
    back.close();
    SDK.close();
  }

  @BeforeEach
  void forgetSpans() {
    EXPORTED.reset();
  }

  private static RpcService.Builder service(String name) {
    return RpcService.builder(TracedProto.getDescriptor(), name);
  }

  private static Server serve(RpcService.Builder service) {
    return Server.builder()
        .host("127.0.0.1")
        .port(0)
        .filter(TRACING.serverFilter())
        .streamFilter(TRACING.serverStreamFilter())
        .addService(service.build())
        .start();
  }

  private static Channel channel(Server server, ChannelProtocol protocol) {
    return Channel.builder()
        .target("127.0.0.1:" + server.port())
        .protocol(protocol)
        .filter(TRACING.clientFilter())
        .streamFilter(TRACING.clientStreamFilter())
        .build();
  }

  private static ClientMethod<StringValue, StringValue> method(
      Channel channel, String service, String name) {
    return channel.method(
        TracedProto.getDescriptor(), service, name, StringValue.class, StringValue.class);
  }

  /**
   * Returns the spans from the outermost inward, having checked that each is the last one's child.
   */
  private static List<SpanData> chain(int count) {
    assertThatCode(
            () ->
                Await.until(
                    count + " spans", () -> EXPORTED.getFinishedSpanItems().size() >= count))
        .doesNotThrowAnyException();
    List<SpanData> all = EXPORTED.getFinishedSpanItems();
    List<String> ids = all.stream().map(SpanData::getSpanId).toList();
    List<SpanData> chain =
        new ArrayList<>(
            all.stream().filter(span -> !ids.contains(span.getParentSpanId())).toList());
    assertThat(chain).hasSize(1);
    for (int i = 0; i < chain.size(); i++) {
      String parent = chain.get(i).getSpanId();
      all.stream()
          .filter(span -> span.getParentSpanId().equals(parent))
          .findFirst()
          .ifPresent(chain::add);
    }
    assertThat(chain)
        .hasSize(count)
        .extracting(SpanData::getTraceId)
        .containsOnly(chain.get(0).getTraceId());
    return chain;
  }

  private static String describe(SpanData span) {
    return span.getKind()
        + " "
        + span.getName()
        + " "
        + span.getAttributes().get(AttributeKey.stringKey("rpc.system"));
  }

  @ParameterizedTest
  @CsvSource({"BAIDU_STD,Ask", "GRPC,Ask", "BAIDU_STD,AskLater", "GRPC,Follow"})
  void followsOneTraceAcrossTwoServers(ChannelProtocol protocol, String name) {
    try (Channel channel = channel(front, protocol)) {
      var method = method(channel, "Front", name);
      StringValue request = StringValue.of("");
      String innermost =
          (name.equals("Follow") ? method.open(request).finish() : method.call(request)).getValue();
      String system = protocol.name().toLowerCase(Locale.ROOT);
      List<SpanData> spans = chain(4);
      assertThat(spans)
          .extracting(OneportTracingTest::describe)
          .containsExactly(
              "CLIENT traced.Front/" + name + " " + system,
              "SERVER traced.Front/" + name + " " + system,
              "CLIENT traced.Back/Answer baidu_std",
              "SERVER traced.Back/Answer baidu_std");
      assertThat(spans.get(3).getSpanId()).as("the handler's current span").isEqualTo(innermost);
    }
  }

  private static SpanData post(HttpClient.Version version, String traceparent) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + front.port() + "/Front/Ask"))
            .version(version)
            .header("Traceparent", traceparent)
            .header("tracestate", "vendor=1")
            .POST(HttpRequest.BodyPublishers.ofString("\"\""))
            .build();
    assertThat(
            HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.discarding())
                .statusCode())
        .isEqualTo(200);
    return chain(3).get(0);
  }

  @ParameterizedTest
  @EnumSource
  void continuesAnHttpCallersTrace(HttpClient.Version version) throws Exception {
    SpanData first = post(version, "00-" + TRACE + "-" + CALLER + "-01");
    assertThat(describe(first)).isEqualTo("SERVER traced.Front/Ask http");
    assertThat(first.getTraceId()).isEqualTo(TRACE);
    assertThat(first.getParentSpanId()).isEqualTo(CALLER);
    assertThat(chain(3).get(2).getSpanContext().getTraceState().get("vendor")).isEqualTo("1");
  }

  @Test
  void aMalformedHeaderStartsANewTrace() throws Exception {
    assertThat(post(HttpClient.Version.HTTP_1_1, "00-nonsense").getParentSpanContext().isValid())
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "NOT_FOUND,NOT_FOUND,UNSET",
    "INTERNAL,INTERNAL,ERROR",
    "never,DEADLINE_EXCEEDED,ERROR"
  })
  void marksFailures(String request, String type, StatusCode ofServer) {
    ClientController controller =
        toBack
            .newController()
            .setTimeout(Duration.ofMillis(request.equals("never") ? 700 : 10_000));
    assertThatThrownBy(
            () -> method(toBack, "Back", "Answer").call(controller, StringValue.of(request)))
        .isInstanceOf(RpcException.class);
    List<SpanData> spans = chain(2);
    assertThat(spans)
        .extracting(span -> span.getStatus().getStatusCode())
        .containsExactly(StatusCode.ERROR, ofServer);
    assertThat(spans)
        .extracting(span -> span.getAttributes().get(AttributeKey.stringKey("error.type")))
        .containsOnly(type);
  }
}
