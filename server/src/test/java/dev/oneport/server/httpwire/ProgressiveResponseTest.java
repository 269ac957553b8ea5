package dev.oneport.server.httpwire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import dev.oneport.http.ServerSentEvents;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.ProgressiveAttachment;
import dev.oneport.protocol.RpcException;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import okhttp3.Call;
import okhttp3.Response;
import okio.BufferedSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;

/** Response bodies that are written in pieces. */
@Timeout(60)
class ProgressiveResponseTest {
  private static final ByteString PIECE = ByteString.copyFrom(new byte[64 << 10]);

  /** Socket buffers, OkHttp's 16 MiB window and the server's own buffers all fit in this. */
  private static final long MAX_UNREAD_BYTES = 48 << 20;

  @AutoClose private static final Servers SERVERS = new Servers();

  private final CompletableFuture<ProgressiveAttachment> opened = new CompletableFuture<>();
  private final Semaphore stops = new Semaphore(0);

  /** Returns the path of a handler that writes a line and leaves the body open. */
  private String openBody() {
    return SERVERS.path(
        cntl -> {
          ProgressiveAttachment body = cntl.httpResponse().progressiveAttachment();
          body.onStop(stops::release);
          body.write("first\n");
          cntl.httpResponse().headers().set("X-Late", "set after the write");
          opened.complete(body);
        });
  }

  @OnEveryWire
  void holdsEarlyWritesSendsLaterOnesAndEndsOnClose(Wire wire) throws Exception {
    try (Response response = SERVERS.get(wire, openBody())) {
      assertThat(response.header("x-late")).isEqualTo("set after the write");
      assertThat(response.header("content-length")).isNull();
      BufferedSource lines = response.body().source();
      assertThat(lines.readUtf8Line()).isEqualTo("first");
      opened.get().write("");
      opened.get().write("second\n");
      assertThat(lines.readUtf8Line()).isEqualTo("second");
      opened.get().close();
      assertThat(lines.exhausted()).isTrue();
    }
    assertStoppedOnce();
  }

  @OnEveryWire
  void aHandlerThatFailsAfterWritingGetsAnOrdinaryError(Wire wire) throws Exception {
    String path =
        SERVERS.path(
            cntl -> {
              opened.complete(cntl.httpResponse().progressiveAttachment());
              opened.get().onStop(stops::release);
              opened.get().write("never seen");
              throw new RpcException(ErrorCode.NOT_FOUND, "Gone");
            });
    try (Response response = SERVERS.get(wire, path)) {
      assertThat(response.code()).isEqualTo(404);
      assertThat(response.body().string()).contains("Gone").doesNotContain("never seen");
    }
    assertStoppedOnce();
  }

  @OnEveryWire
  void anAbortedBodyDoesNotPassForAWholeOne(Wire wire) throws Exception {
    try (Response response = SERVERS.get(wire, openBody())) {
      assertThat(response.body().source().readUtf8Line()).isEqualTo("first");
      opened.get().abort();
      assertBrokenOff(response);
    }
    assertStoppedOnce();
  }

  @OnEveryWire
  void aFailureInMidBodyAbortsTheResponse(Wire wire) throws Exception {
    CountDownLatch headRead = new CountDownLatch(1);
    String path =
        SERVERS.path(
            cntl -> {
              ProgressiveAttachment body = cntl.httpResponse().progressiveAttachment();
              body.write("first\n");
              body.flush();
              headRead.await();
              throw new RpcException(ErrorCode.DATA_LOSS, "The disk failed");
            });
    try (Response response = SERVERS.get(wire, path)) {
      assertThat(response.body().source().readUtf8Line()).isEqualTo("first");
      headRead.countDown();
      assertBrokenOff(response);
    }
  }

  @OnEveryWire
  void aHandlerMayWriteMoreThanTheBufferBeforeItReturns(Wire wire) throws Exception {
    byte[] bytes = Bodies.random(4 << 20);
    String path =
        SERVERS.path(
            cntl -> {
              try (ProgressiveAttachment body = cntl.httpResponse().progressiveAttachment()) {
                for (int at = 0; at < bytes.length; at += 32 << 10) {
                  body.write(ByteString.copyFrom(bytes, at, 32 << 10));
                }
              }
            });
    try (Response response = SERVERS.get(wire, path)) {
      assertThat(Arrays.equals(response.body().bytes(), bytes)).isTrue();
    }
  }

  @OnEveryWire
  void aSlowReaderSlowsTheWriterAndALeavingOneStopsIt(Wire wire) throws Exception {
    Call call = SERVERS.call(wire, SERVERS.request(wire, openBody()));
    try (Response response = call.execute()) {
      long written = 0;
      CompletableFuture<Void> waiting;
      do {
        waiting = opened.get().writeAsync(PIECE).toCompletableFuture();
        written += PIECE.size();
        assertThat(written).isLessThan(MAX_UNREAD_BYTES);
      } while (completesSoon(waiting));
      response.body().source().skip(written - PIECE.size());
      waiting.get();
      assertThat(stops.availablePermits()).isZero();
      call.cancel();
    }
    assertStoppedOnce();
  }

  @OnEveryWire
  void aReaderThatLeavesASilentBodyIsNoticed(Wire wire) throws Exception {
    Call call = SERVERS.call(wire, SERVERS.request(wire, openBody()));
    try (Response response = call.execute()) {
      assertThat(response.body().source().readUtf8Line()).isEqualTo("first");
      call.cancel();
    }
    assertStoppedOnce();
  }

  @OnEveryWire
  void headOfAnEndlessBodyStopsItsWriter(Wire wire) throws Exception {
    try (Response response =
        SERVERS.call(wire, SERVERS.request(wire, openBody()).head()).execute()) {
      assertThat(response.code()).isEqualTo(200);
      assertThat(response.body().string()).isEmpty();
    }
    assertStoppedOnce();
    try (Response next = SERVERS.post(wire, Servers.ECHO, Bodies.of("{}"))) {
      assertThat(next.body().string()).isEqualTo("{}");
    }
  }

  @OnEveryWire
  void aDrainEndsAnEndlessBodyAndWaitsForAFiniteOne(Wire wire) throws Exception {
    try (Servers own = new Servers()) {
      String endless = own.path(cntl -> cntl.httpResponse().progressiveAttachment().closeOnDrain());
      String finite =
          own.path(cntl -> opened.complete(cntl.httpResponse().progressiveAttachment()));
      try (Response first = own.get(wire, endless);
          Response second = own.get(wire, finite)) {
        CompletableFuture<Void> closed = CompletableFuture.runAsync(own.server(wire)::close);
        assertThat(first.body().string()).isEmpty();
        opened.get().write("after the drain began");
        opened.get().close();
        assertThat(second.body().string()).isEqualTo("after the drain began");
        closed.get(20, TimeUnit.SECONDS);
      }
    }
  }

  @OnEveryWire
  void sendsEventsAsTheyHappen(Wire wire) throws Exception {
    CompletableFuture<ServerSentEvents> started = new CompletableFuture<>();
    String path = SERVERS.path(cntl -> started.complete(ServerSentEvents.start(cntl)));
    Call call = SERVERS.call(wire, SERVERS.request(wire, path));
    try (Response response = call.execute()) {
      assertThat(response.header("content-type")).isEqualTo("text/event-stream");
      assertThat(response.header("cache-control")).isEqualTo("no-cache");
      ServerSentEvents events = started.get();
      events.onStop(stops::release);
      events.send("tick", "7", "one\r\n\nevent: two");
      assertNext(response, "event: tick\nid: 7\ndata: one\ndata: \ndata: event: two\n\n");
      events.comment("still here");
      assertNext(response, ": still here\n\n");
      call.cancel();
      stops.acquire();
      assertThatThrownBy(() -> events.send("late")).isInstanceOf(RpcException.class);
    }
  }

  private static void assertNext(Response response, String expected) throws IOException {
    assertThat(response.body().source().readUtf8(expected.length())).isEqualTo(expected);
  }

  /** Only time can show that something does not happen; a slow machine just ends the wait early. */
  private static boolean completesSoon(CompletableFuture<Void> write) throws Exception {
    try {
      write.get(100, TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException stillWaiting) {
      return false;
    }
  }

  private static void assertBrokenOff(Response response) {
    assertThatThrownBy(() -> response.body().string())
        .isInstanceOf(IOException.class)
        .isNotInstanceOf(InterruptedIOException.class);
  }

  private void assertStoppedOnce() throws Exception {
    assertThat(stops.tryAcquire(20, TimeUnit.SECONDS)).as("the stop callback ran").isTrue();
    ProgressiveAttachment body = opened.get();
    assertThatThrownBy(() -> body.write("more")).isInstanceOf(RpcException.class);
    body.close();
    assertThat(stops.availablePermits()).isZero();
  }
}
