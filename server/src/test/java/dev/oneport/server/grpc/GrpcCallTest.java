package dev.oneport.server.grpc;

import static dev.oneport.server.fixture.Fixtures.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.rpc.ErrorInfo;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.server.grpc.StockClient.Call;
import io.grpc.CallOptions;
import io.grpc.Metadata;
import io.grpc.Status;
import io.grpc.protobuf.StatusProto;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What a handler sees of a gRPC call, and what grpc-java sees of its failures and pace. */
class GrpcCallTest {
  private static final int MAX_BODY = 200_000;
  private static final Text KILOBYTE = text("x".repeat(1000));

  private static volatile Handler.Unary<Text> other;
  private static volatile Handler.BidiStreaming<Text> chat;
  private static Server server;
  private static StockClient client;

  @BeforeAll
  static void start() {
    RpcService service =
        Fixtures.echoService()
            .unary("Other", Text.class, (cntl, request) -> other.handle(cntl, request))
            .bidiStreaming("Chat", Text.class, (cntl, stream) -> chat.handle(cntl, stream))
            .build();
    server = Fixtures.server().addService(service).limit(Limit.MAX_BODY_BYTES, MAX_BODY).start();
    client = new StockClient(server);
  }

  @AfterAll
  static void stop() {
    client.close();
    server.close();
  }

  @AfterEach
  void theConnectionStillServes() {
    assertThat(call("Echo").finish(text("still")).only()).isEqualTo(text("still"));
  }

  @Test
  void sendsRichDetailsABusinessCodeAndMetadataWithAFailure() throws Exception {
    ErrorInfo detail = ErrorInfo.newBuilder().setReason("OUT_OF_STOCK").build();
    other =
        (cntl, request) -> {
          cntl.responseMetadata().add("Shard", cntl.protocol());
          cntl.responseTrailers().add("retry", "never").add("grpc-status", "0");
          throw new RpcException(ErrorCode.ABORTED, "售罄").withDetail(detail).withBrpcCode(40_001);
        };
    Call<Text> call = call("Other").finish(KILOBYTE);
    com.google.rpc.Status rich = StatusProto.fromStatusAndTrailers(call.status(), call.trailers);
    assertThat(rich.getCode()).isEqualTo(Status.Code.ABORTED.value());
    assertThat(rich.getMessage()).isEqualTo("售罄");
    assertThat(rich.getDetails(0).unpack(ErrorInfo.class)).isEqualTo(detail);
    assertThat(call.headers.get(key("shard"))).isEqualTo("grpc");
    assertThat(call.trailers.get(key("retry"))).isEqualTo("never");
    assertThat(call.trailers.get(key("x-bd-error-code"))).isEqualTo("40001");
  }

  @Test
  void shortensATextThatWouldOverflowTheClientsTrailers() {
    other =
        (cntl, request) -> {
          throw new RpcException(ErrorCode.NOT_FOUND, "😈".repeat(10_000)).withDetail(text("x"));
        };
    Call<Text> call = call("Other").finish(KILOBYTE);
    assertThat(call.status().getCode()).isEqualTo(Status.Code.NOT_FOUND);
    assertThat(call.status().getDescription()).isEqualTo("😈".repeat(256) + "...");
  }

  @Test
  void failsOnlyTheCallWhoseResponseMetadataCannotBeSent() {
    other =
        (cntl, request) -> {
          cntl.responseMetadata().add("note", request.getMessage());
          return request;
        };
    call("Other").finish(text("a\r\nb")).assertFails(Status.Code.INTERNAL, "control character");
    call("Other").finish(text("x".repeat(20_000))).assertFails(Status.Code.INTERNAL, "RST_STREAM");
  }

  @Test
  void failsOnlyTheCallWithOversizedMetadata() {
    Metadata large = new Metadata();
    large.put(key("large"), "x".repeat(100_000));
    Call<Text> call =
        client.start("fixture.Fixture/Echo", KILOBYTE, CallOptions.DEFAULT, large).finish(KILOBYTE);
    assertThat(call.status().getCode()).isEqualTo(Status.Code.INTERNAL);
  }

  @Test
  void showsTheHandlerItsDeadlineAndItsPassing() {
    CompletableFuture<Duration> left = new CompletableFuture<>();
    CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    other =
        (cntl, request) -> {
          left.complete(cntl.timeLeft());
          cntl.onCancel(() -> cancelled.complete(cntl.isCanceled()));
          cancelled.join();
          return request;
        };
    theConnectionStillServes();
    Call<Text> call =
        call("Other", CallOptions.DEFAULT.withDeadlineAfter(400, TimeUnit.MILLISECONDS));
    assertThat(call.finish(KILOBYTE).status().getCode()).isEqualTo(Status.Code.DEADLINE_EXCEEDED);
    assertThat(left.join()).isBetween(Duration.ZERO, Duration.ofMillis(400));
    assertThat(cancelled.join()).isTrue();
  }

  @Test
  void limitsMessagesBeforeAndAfterInflating() {
    chat = (cntl, stream) -> stream.write(stream.read());
    Text large = text("x".repeat(MAX_BODY));
    for (String method : List.of("Echo", "Chat")) {
      for (String compression : List.of("identity", "gzip")) {
        call(method, CallOptions.DEFAULT.withCompression(compression))
            .finish(large)
            .assertFails(Status.Code.RESOURCE_EXHAUSTED, "maxBodyBytes=" + MAX_BODY);
      }
    }
  }

  @Test
  void refusesAWrongNumberOfRequests() {
    call("Echo").finish().assertFails(Status.Code.INTERNAL, "none came");
    call("Echo").finish(KILOBYTE, KILOBYTE).assertFails(Status.Code.INTERNAL, "a second came");
  }

  @Test
  void sendsAStreamsMessagesBeforeItsFailure() throws InterruptedException {
    chat =
        (cntl, stream) -> {
          stream.write(KILOBYTE);
          throw new RpcException(ErrorCode.DATA_LOSS, "torn");
        };
    Call<Text> call = call("Chat");
    assertThat(call.next()).isEqualTo(KILOBYTE);
    call.assertFails(Status.Code.DATA_LOSS, "torn");
  }

  @Test
  void holdsAnEndlessStreamWhileTheClientDoesNotRead() throws InterruptedException {
    AtomicInteger written = new AtomicInteger();
    CompletableFuture<RpcException> stopped = new CompletableFuture<>();
    chat =
        (cntl, stream) -> {
          try {
            while (true) {
              stream.write(KILOBYTE);
              written.incrementAndGet();
            }
          } catch (RpcException e) {
            stopped.complete(e);
          }
        };
    Call<Text> call = call("Chat");
    call.next();
    int held = awaitStandstill(written::get);
    assertThat(held).as("kilobytes, with a client window of 1 MB that can grow").isLessThan(10_000);
    for (int i = 0; i <= held; i++) {
      call.next(); // The last of these was written after the pause.
    }
    call.raw.cancel("enough", null);
    assertThat(stopped.join().code()).isEqualTo(ErrorCode.CANCELLED);
  }

  @Test
  void holdsTheSenderButNotItsNeighboursWhileAHandlerDoesNotRead() {
    CountDownLatch mayRead = new CountDownLatch(1);
    chat =
        (cntl, stream) -> {
          mayRead.await();
          long count = Stream.generate(stream::read).takeWhile(Objects::nonNull).count();
          stream.write(text(Long.toString(count)));
        };
    Call<Text> call = call("Chat");
    Text large = text("x".repeat(50_000));
    AtomicInteger sent = new AtomicInteger();
    int held =
        awaitStandstill(
            () -> {
              while (call.raw.isReady()) {
                call.send(large);
                sent.incrementAndGet();
              }
              return sent.get();
            });
    assertThat(held).isBetween(5, 12);
    mayRead.countDown();
    assertThat(call.finish(large).only()).isEqualTo(text(Integer.toString(held + 1)));
  }

  @Test
  void keepsAConnectionThatCancelsManyCalls() {
    CountDownLatch done = new CountDownLatch(1);
    chat = (cntl, stream) -> done.await();
    Call<Text> witness = call("Chat");
    for (int round = 0; round < 3; round++) {
      for (int i = 0; i < 500; i++) {
        call("Echo").raw.cancel("never mind", null);
      }
      theConnectionStillServes();
    }
    done.countDown();
    assertThat(witness.all()).isEmpty();
  }

  /** Returns a count once it has stayed the same over ten other calls on the connection. */
  private int awaitStandstill(IntSupplier count) {
    int last = -1;
    for (int same = 0; same < 10; ) {
      theConnectionStillServes();
      int now = count.getAsInt();
      same = now == last ? same + 1 : 0;
      last = now;
      assertThat(now).isLessThan(20_000);
    }
    return last;
  }

  private static Call<Text> call(String method) {
    return call(method, CallOptions.DEFAULT);
  }

  private static Call<Text> call(String method, CallOptions options) {
    return client.start("fixture.Fixture/" + method, KILOBYTE, options, new Metadata());
  }

  private static Metadata.Key<String> key(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }
}
