package dev.oneport.client;

import static dev.oneport.client.Remotes.HELLO;
import static dev.oneport.client.Remotes.eventually;
import static dev.oneport.client.Remotes.failureOf;
import static dev.oneport.client.Remotes.method;
import static dev.oneport.client.Remotes.note;
import static dev.oneport.client.Remotes.put;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.client.proto.Note;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class GrpcJavaTest {
  private static GrpcJavaServer server;
  private static Channel channel;

  @BeforeAll
  static void start() throws IOException {
    server = new GrpcJavaServer(builder -> builder.maxConcurrentCallsPerConnection(4));
    channel = grpc(server.address()).credentials(() -> "Bearer key").build();
  }

  @AfterAll
  static void stop() throws InterruptedException {
    channel.close();
    server.close();
  }

  @BeforeEach
  void forgetEarlierCalls() {
    put(channel);
    server.cancelled.drainPermits();
    server.held.drainPermits();
  }

  private static Channel.Builder grpc(String target) {
    return Channel.builder().target(target).protocol(ChannelProtocol.GRPC);
  }

  private static String header(String name) {
    return server.lastHeaders.get(
        io.grpc.Metadata.Key.of(name, io.grpc.Metadata.ASCII_STRING_MARSHALLER));
  }

  @Test
  void carriesMetadataCredentialsAndTheDeadline() {
    ByteString blob = ByteString.fromHex("00ff80");
    ClientController controller = channel.newController().setRequestId("id\n7");
    controller.requestMetadata().add("Tag", "one").addBinary("blob-bin", blob);
    assertThat(method(channel, "Put").call(controller, HELLO)).isEqualTo(HELLO);
    assertThat(controller.responseMetadata().get("tag")).isEqualTo("one");
    assertThat(controller.responseTrailers().getBinary("blob-bin")).isEqualTo(blob);
    assertThat(header("authorization")).isEqualTo("Bearer key");
    assertThat(header("x-request-id")).isEqualTo("id\\" + "u000a7");
    assertThat(header("grpc-timeout")).matches("\\d{7}u");
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "GZIP"})
  void carriesMessagesLargerThanTheWindows(Compression compression) {
    Note large = note("0123456789".repeat(300_000));
    ClientController controller = channel.newController().setRequestCompression(compression);
    assertThat(method(channel, "Put").call(controller, large).equals(large)).isTrue();
    assertThat(header("grpc-encoding")).isEqualTo(compression == Compression.GZIP ? "gzip" : null);
  }

  @Test
  void callsWaitForTheServersStreamLimit() {
    var put = method(channel, "Put");
    var calls = IntStream.range(0, 100).mapToObj(i -> put.callAsync(note("n" + i))).toList();
    for (int i = 0; i < calls.size(); i++) {
      assertThat(calls.get(i).join().getText()).isEqualTo("n" + i);
    }
  }

  @Test
  void aStatusKeepsItsCodeAndText() {
    RpcException failure = failureOf(() -> method(channel, "Put").call(note("fail")));
    assertThat(failure.code()).isEqualTo(ErrorCode.RESOURCE_EXHAUSTED);
    assertThat(failure.text())
        .isEqualTo("remote.Remote.Put on " + server.address() + ", attempt 1: 100% caf\u00e9");
    assertThat(failureOf(() -> method(channel, "Get").call(HELLO)).code())
        .isEqualTo(ErrorCode.UNIMPLEMENTED);
  }

  @ParameterizedTest
  @CsvSource({"nothing,has no message", "twice,a second message", "large,maxBodyBytes=1000"})
  void aWrongReplyFailsItsCallAndNotTheNext(String request, String reason) {
    try (Channel strict = grpc(server.address()).limit(Limit.MAX_BODY_BYTES, 1000).build()) {
      assertThat(failureOf(() -> method(strict, "Put").call(note(request))).text())
          .contains(reason);
      assertThat(put(strict)).isEqualTo("hello");
    }
  }

  @Test
  void whatGrpcCannotCarryFailsOnlyItsCall() {
    Map<String, Consumer<ClientController>> wrong =
        Map.of(
            "no attachments", c -> c.setRequestAttachment(HELLO.toByteString()),
            "no snappy", c -> c.setRequestCompression(Compression.SNAPPY),
            "request header has the invalid name", c -> c.requestMetadata().add("a b", ""),
            "control character", c -> c.requestMetadata().add("a", "x\r\nb: y"),
            "Header size exceeded", c -> c.requestMetadata().add("a", "x".repeat(9000)));
    wrong.forEach(
        (reason, change) -> {
          ClientController controller = channel.newController();
          change.accept(controller);
          assertThat(failureOf(() -> method(channel, "Put").call(controller, HELLO)).text())
              .contains(reason);
          assertThat(put(channel)).isEqualTo("hello");
        });
  }

  @Test
  void cancellingAFutureReachesTheServer() throws InterruptedException {
    CompletableFuture<Note> call = method(channel, "Put").callAsync(note("hold"));
    server.held.acquire();
    call.cancel(false);
    assertThat(server.cancelled.tryAcquire(5, TimeUnit.SECONDS)).isTrue();
  }

  @Test
  void aDeadlineEndsAStream() {
    var stream =
        method(channel, "Chat").open(channel.newController().setTimeout(Duration.ofMillis(50)));
    assertThat(failureOf(stream::read).code()).isEqualTo(ErrorCode.DEADLINE_EXCEEDED);
    assertThat(failureOf(() -> stream.write(HELLO)).code()).isEqualTo(ErrorCode.DEADLINE_EXCEEDED);
  }

  @Test
  void streamsInAllThreeShapes() {
    try (var letters = method(channel, "Expand").open(note("abc"))) {
      assertThat(Stream.generate(letters::read).takeWhile(Objects::nonNull))
          .extracting(Note::getText)
          .containsExactly("a", "b", "c");
    }
    try (var words = method(channel, "Collect").open()) {
      words.write(note("one"));
      words.write(note("two"));
      assertThat(words.finish().getText()).isEqualTo("one two");
    }
    try (var chat = method(channel, "Chat").open()) {
      chat.write(HELLO);
      assertThat(chat.read()).isEqualTo(HELLO);
      assertThat(
              chat.writeAsync(note("more"))
                  .thenCompose(sent -> chat.readAsync())
                  .toCompletableFuture()
                  .join())
          .isEqualTo(note("more"));
      chat.closeSend();
      assertThat(chat.read()).isNull();
    }
  }

  @Test
  void aStreamsFailureComesAfterItsMessages() {
    ClientController controller = channel.newController();
    var chat = method(channel, "Chat").open(controller);
    chat.write(HELLO);
    chat.write(note("fail"));
    failureOf(chat.whenEnded().toCompletableFuture()::join);
    assertThat(chat.read()).isEqualTo(HELLO);
    assertThat(failureOf(chat::read)).isSameAs(controller.failure());
  }

  @Test
  void aSlowReaderHoldsBackItsStreamAndNoOther() throws InterruptedException {
    try (var flood = method(channel, "Expand").open(note("flood"))) {
      eventually(() -> server.flooded.get() >= 100);
      for (int i = 0; i < 30; i++) {
        put(channel);
      }
      assertThat(server.flooded.get()).isLessThan(200); // Two windows.
      for (int i = 0; i < 400; i++) {
        assertThat(flood.read()).isEqualTo(GrpcJavaServer.FLOOD);
      }
    }
    server.cancelled.acquire();
  }

  @Test
  void aSlowServerHoldsBackTheWriter() {
    var chat = method(channel, "Chat").open();
    chat.write(note("hold"));
    CompletableFuture<Void> write;
    int written = 0;
    do {
      write = chat.writeAsync(GrpcJavaServer.FLOOD).toCompletableFuture();
      assertThat(++written).isLessThan(1000);
      for (int i = 0; i < 20 && !write.isDone(); i++) {
        put(channel); // Round trips, in which a window would have opened.
      }
    } while (write.isDone());
    chat.close();
    assertThat(failureOf(write::join).code()).isEqualTo(ErrorCode.CANCELLED);
  }

  @Test
  void streamFiltersSeeEachStepInOrder() {
    List<String> seen = new ArrayList<>();
    Function<String, ClientStreamFilter> noting =
        name ->
            (controller, next) ->
                new ClientStreamWrapper(next.open()) {
                  @Override
                  protected Message onSend(Message message) {
                    return note(((Note) message).getText() + ">" + name);
                  }

                  @Override
                  protected Message onReceive(Message message) {
                    return note(((Note) message).getText() + "<" + name);
                  }

                  @Override
                  protected void onCloseSend() {
                    seen.add(name);
                  }
                };
    try (Channel filtered =
        grpc(server.address())
            .streamFilter(noting.apply("a"))
            .streamFilter(noting.apply("b"))
            .build()) {
      assertThat(method(filtered, "Collect").open(HELLO).read().getText())
          .isEqualTo("hello>a>b<b<a");
      assertThat(seen).containsExactly("a", "b");
    }
  }

  @Test
  void aGracefulStopUnderLoadFailsNoCall() throws Exception {
    try (GrpcJavaServer leaving = new GrpcJavaServer(builder -> {});
        Channel both = grpc("list://" + server.address() + "," + leaving.address()).build()) {
      eventually(() -> put(both).equals("hello") && leaving.lastHeaders != null);
      AtomicBoolean stopped = new AtomicBoolean();
      CompletableFuture<Void> load =
          CompletableFuture.runAsync(
              () -> {
                for (int more = 5; more > 0; more -= stopped.get() ? 1 : 0) {
                  Stream.generate(() -> method(both, "Put").callAsync(HELLO))
                      .limit(16)
                      .toList()
                      .forEach(CompletableFuture::join);
                }
              },
              task -> new Thread(task).start());
      leaving.drain();
      stopped.set(true);
      assertThat(load).succeedsWithin(Duration.ofSeconds(60));
    }
  }
}
