package dev.oneport.server.grpc;

import static dev.oneport.server.grpc.InteropService.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.grpc.StockClient.Call;
import dev.oneport.server.grpc.proto.Blank;
import dev.oneport.server.grpc.proto.BoolFlag;
import dev.oneport.server.grpc.proto.EchoStatus;
import dev.oneport.server.grpc.proto.InputRequest;
import dev.oneport.server.grpc.proto.InputResponse;
import dev.oneport.server.grpc.proto.OutputRequest;
import dev.oneport.server.grpc.proto.ResponseParameters;
import dev.oneport.server.grpc.proto.SimpleRequest;
import dev.oneport.server.grpc.proto.SimpleResponse;
import io.grpc.CallOptions;
import io.grpc.ClientStreamTracer;
import io.grpc.Metadata;
import io.grpc.Status;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** gRPC's published interoperability cases that need no credentials, with grpc-java's client. */
class InteropTest {
  private static final String SERVICE = "grpc.testing.TestService/";
  private static final BoolFlag YES = BoolFlag.newBuilder().setValue(true).build();
  private static final CallOptions GZIP = CallOptions.DEFAULT.withCompression("gzip");
  private static final List<Integer> REQUEST_SIZES = List.of(27_182, 8, 1828, 45_904);
  private static final List<Integer> RESPONSE_SIZES = List.of(31_415, 9, 2653, 58_979);
  private static final SimpleRequest LARGE =
      SimpleRequest.newBuilder().setResponseSize(314_159).setPayload(zeros(271_828)).build();

  private static Server server;
  private static StockClient client;

  @BeforeAll
  static void start() {
    server = Fixtures.server().addService(InteropService.create()).start();
    client = new StockClient(server);
  }

  @AfterAll
  static void stop() {
    client.close();
    server.close();
  }

  @Test
  void emptyUnary() {
    assertThat(blank(SERVICE + "EmptyCall").only()).isEqualTo(Blank.getDefaultInstance());
  }

  @Test
  void largeUnary() {
    assertThat(call("UnaryCall").finish(LARGE).only().getPayload()).isEqualTo(zeros(314_159));
  }

  @Test
  void clientCompressedUnary() {
    SimpleRequest expecting = LARGE.toBuilder().setExpectCompressed(YES).build();
    call("UnaryCall").finish(expecting).assertFails(Status.Code.INVALID_ARGUMENT, "NONE");
    assertThat(sizes(call("UnaryCall", GZIP).finish(expecting))).containsExactly(314_159);
  }

  @Test
  void serverCompressedUnary() {
    List<Long> onWire = new CopyOnWriteArrayList<>();
    SimpleRequest asking = LARGE.toBuilder().setResponseCompressed(YES).build();
    assertThat(sizes(call("UnaryCall", noting(onWire)).finish(asking))).containsExactly(314_159);
    assertThat(sizes(call("UnaryCall", noting(onWire)).finish(LARGE))).containsExactly(314_159);
    assertThat(onWire.get(0)).isLessThan(1000);
    assertThat(onWire.get(1)).isGreaterThan(314_159);
  }

  @Test
  void clientStreaming() {
    Call<InputResponse> call = input(CallOptions.DEFAULT);
    REQUEST_SIZES.forEach(
        size -> call.send(InputRequest.newBuilder().setPayload(zeros(size)).build()));
    assertThat(call.finish().only().getAggregatedPayloadSize()).isEqualTo(74_922);
  }

  @Test
  void clientCompressedStreaming() {
    InputRequest first =
        InputRequest.newBuilder().setPayload(zeros(27_182)).setExpectCompressed(YES).build();
    input(CallOptions.DEFAULT).finish(first).assertFails(Status.Code.INVALID_ARGUMENT, "NONE");
    Call<InputResponse> call = input(GZIP).send(first);
    call.raw.setMessageCompression(false);
    call.finish(InputRequest.newBuilder().setPayload(zeros(45_904)).build());
    assertThat(call.only().getAggregatedPayloadSize()).isEqualTo(73_086);
  }

  @Test
  void serverStreaming() {
    assertThat(sizes(call("StreamingOutputCall").finish(asking(RESPONSE_SIZES).build())))
        .isEqualTo(RESPONSE_SIZES);
  }

  @Test
  void serverCompressedStreaming() {
    OutputRequest.Builder request = asking(List.of(31_415, 92_653, 31_415));
    request.getResponseParametersBuilder(1).setCompressed(YES);
    List<Long> onWire = new CopyOnWriteArrayList<>();
    assertThat(sizes(call("StreamingOutputCall", noting(onWire)).finish(request.build())))
        .containsExactly(31_415, 92_653, 31_415);
    assertThat(onWire).map(size -> size < 1000).containsExactly(false, true, false);
  }

  @Test
  void pingPong() throws InterruptedException {
    Call<SimpleResponse> call = call("FullDuplexCall");
    for (int i = 0; i < 4; i++) {
      call.send(
          asking(List.of(RESPONSE_SIZES.get(i))).setPayload(zeros(REQUEST_SIZES.get(i))).build());
      assertThat(call.next().getPayload()).isEqualTo(zeros(RESPONSE_SIZES.get(i)));
    }
    assertThat(call.finish().all()).isEmpty();
  }

  @Test
  void emptyStream() {
    assertThat(call("FullDuplexCall").finish().all()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UnaryCall", "FullDuplexCall"})
  void customMetadata(String method) {
    Metadata.Key<String> initial =
        Metadata.Key.of(InteropService.INITIAL, Metadata.ASCII_STRING_MARSHALLER);
    Metadata.Key<byte[]> trailing =
        Metadata.Key.of(InteropService.TRAILING, Metadata.BINARY_BYTE_MARSHALLER);
    Metadata sent = new Metadata();
    sent.put(initial, "test_initial_metadata_value");
    sent.put(trailing, HexFormat.of().parseHex("ababab00"));
    Call<SimpleResponse> call =
        client.start(
            SERVICE + method, SimpleResponse.getDefaultInstance(), CallOptions.DEFAULT, sent);
    call.finish(method.equals("UnaryCall") ? LARGE : asking(List.of(314_159)).build());
    assertThat(sizes(call)).containsExactly(314_159);
    assertThat(call.headers.get(initial)).isEqualTo("test_initial_metadata_value");
    assertThat(call.trailers.get(trailing)).asHexString().isEqualTo("ABABAB00");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "test status message",
        "\t\ntest with whitespace\r\nand Unicode BMP ☺ and non-BMP 😈\t\n",
        " 100% of %41 "
      })
  void statusCodeAndSpecialMessage(String text) {
    for (int code = 1; code <= 16; code++) {
      EchoStatus wanted = EchoStatus.newBuilder().setCode(code).setMessage(text).build();
      for (Call<SimpleResponse> call :
          List.of(
              call("UnaryCall")
                  .finish(SimpleRequest.newBuilder().setResponseStatus(wanted).build()),
              call("FullDuplexCall")
                  .finish(OutputRequest.newBuilder().setResponseStatus(wanted).build()))) {
        assertThat(call.status().getCode().value()).isEqualTo(code);
        assertThat(call.status().getDescription()).isEqualTo(text);
        assertThat(call.headers).as("a trailers-only reply has no head").isNull();
      }
    }
  }

  @Test
  void unimplementedMethodAndService() {
    blank(SERVICE + "UnimplementedCall").assertFails(Status.Code.UNIMPLEMENTED, "not implemented");
    blank(SERVICE + "Missing").assertFails(Status.Code.UNIMPLEMENTED, "Missing");
    blank("grpc.testing.UnimplementedService/UnimplementedCall")
        .assertFails(Status.Code.UNIMPLEMENTED, "UnimplementedService");
  }

  @Test
  void cancelAfterBeginAndAfterFirstResponse() throws InterruptedException {
    Call<InputResponse> begun = input(CallOptions.DEFAULT);
    begun.raw.cancel("begun", null);
    begun.assertFails(Status.Code.CANCELLED, "begun");
    Call<SimpleResponse> answered = call("FullDuplexCall").send(asking(List.of(31_415)).build());
    assertThat(answered.next().getPayload()).isEqualTo(zeros(31_415));
    answered.raw.cancel("answered", null);
    answered.assertFails(Status.Code.CANCELLED, "answered");
    emptyUnary();
  }

  @Test
  void timeoutOnSleepingServer() {
    Call<SimpleResponse> call =
        call("FullDuplexCall", CallOptions.DEFAULT.withDeadlineAfter(20, TimeUnit.MILLISECONDS));
    call.send(OutputRequest.newBuilder().setPayload(zeros(27_182)).build());
    assertThat(call.status().getCode()).isEqualTo(Status.Code.DEADLINE_EXCEEDED);
  }

  @Test
  void replyOfTwoMegabytes() {
    SimpleRequest request = SimpleRequest.newBuilder().setResponseSize(2 << 20).build();
    assertThat(sizes(call("UnaryCall").finish(request))).containsExactly(2 << 20);
  }

  @Test
  void concurrentLargeUnary() {
    List<Call<SimpleResponse>> calls =
        Stream.generate(() -> call("UnaryCall").finish(LARGE)).limit(20).toList();
    assertThat(calls).allSatisfy(call -> assertThat(sizes(call)).containsExactly(314_159));
  }

  private static Call<SimpleResponse> call(String method) {
    return call(method, CallOptions.DEFAULT);
  }

  private static Call<SimpleResponse> call(String method, CallOptions options) {
    return client.start(
        SERVICE + method, SimpleResponse.getDefaultInstance(), options, new Metadata());
  }

  private static Call<InputResponse> input(CallOptions options) {
    return client.start(
        SERVICE + "StreamingInputCall",
        InputResponse.getDefaultInstance(),
        options,
        new Metadata());
  }

  private static Call<Blank> blank(String method) {
    return client.start(method, Blank.getDefaultInstance()).finish(Blank.getDefaultInstance());
  }

  private static OutputRequest.Builder asking(List<Integer> sizes) {
    OutputRequest.Builder request = OutputRequest.newBuilder();
    sizes.forEach(
        size -> request.addResponseParameters(ResponseParameters.newBuilder().setSize(size)));
    return request;
  }

  private static List<Integer> sizes(Call<SimpleResponse> call) {
    return call.all().stream().map(response -> response.getPayload().getBody().size()).toList();
  }

  /** Returns options that note the size of each response as it travelled. */
  private static CallOptions noting(List<Long> sizes) {
    return CallOptions.DEFAULT.withStreamTracerFactory(
        new ClientStreamTracer.Factory() {
          @Override
          public ClientStreamTracer newClientStreamTracer(
              ClientStreamTracer.StreamInfo info, Metadata headers) {
            return new ClientStreamTracer() {
              @Override
              public void inboundMessageRead(int number, long wireSize, long plainSize) {
                sizes.add(wireSize);
              }
            };
          }
        });
  }
}
