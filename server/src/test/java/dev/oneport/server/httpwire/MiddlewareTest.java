package dev.oneport.server.httpwire;

import static dev.oneport.server.httpwire.Servers.reply;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.oneport.http.Envelope;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.HttpReply;
import dev.oneport.http.middleware.HttpMiddleware;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.ProgressiveAttachment;
import dev.oneport.protocol.ProgressiveReader;
import dev.oneport.protocol.RpcException;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import okhttp3.Call;
import okhttp3.Request;
import okhttp3.Response;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;

/** Code around routing. A request's {@code x-do} header tells the inner middleware what to do. */
@Timeout(60)
class MiddlewareTest {
  @AutoClose
  private static final Servers SERVERS =
      new Servers(
          builder ->
              builder
                  .http(HttpOptions.DEFAULT.withEnvelope(Envelope.STANDARD))
                  .middleware(MiddlewareTest::outer)
                  .middleware(MiddlewareTest::inner));

  private static final String USER =
      SERVERS.path(
          cntl ->
              reply(
                  cntl,
                  cntl.httpRequest().headers().get("x-user")
                      + "?"
                      + cntl.httpRequest().rawQuery()));

  private static void outer(HttpMiddleware.Exchange exchange, Runnable next) {
    exchange.onResponse((status, headers) -> headers.add("x-saw", "outer " + status));
    next.run();
  }

  private static void inner(HttpMiddleware.Exchange exchange, Runnable next) {
    exchange.onResponse((status, headers) -> headers.add("x-saw", "inner " + status));
    switch (String.valueOf(exchange.headers().get("x-do"))) {
      case "rewrite" -> {
        exchange.setPath(USER);
        exchange.headers().set("X-User", "known");
        next.run();
      }
      case "later" -> CompletableFuture.runAsync(next);
      case "answer" ->
          CompletableFuture.runAsync(
              () -> exchange.respond(HttpReply.of(418).withBody("text/plain", "tea")));
      case "fail" -> exchange.fail(new RpcException(ErrorCode.PERMISSION_DENIED, "Not you"));
      case "throw" -> throw new IllegalStateException("the password");
      case "twice" -> {
        next.run();
        next.run();
      }
      case "bad hook" -> {
        exchange.onResponse((status, headers) -> headers.add("x", "the password\r\nInjected: 1"));
        next.run();
      }
      default -> next.run();
    }
  }

  private static Answer get(Wire wire, String path, String action) throws IOException {
    return Answer.of(SERVERS, wire, "GET " + path, null, "x-do", action);
  }

  private static void assertSeen(Answer answer, int status) {
    assertThat(answer.status()).isEqualTo(status);
    assertThat(answer.headers().values("x-saw"))
        .containsExactly("inner " + status, "outer " + status);
  }

  @OnEveryWire
  void seesSuccessesAndRoutingErrorsAlike(Wire wire) throws IOException {
    assertSeen(get(wire, USER, "nothing"), 200);
    assertSeen(get(wire, "/nowhere", "nothing"), 404);
    assertSeen(get(wire, USER, "twice"), 200);
  }

  @OnEveryWire
  void changesWhatRoutingAndTheHandlerSee(Wire wire) throws IOException {
    assertThat(get(wire, "/old/path?a=1", "rewrite").body()).isEqualTo("known?a=1");
  }

  @OnEveryWire
  void answersOrFailsByItself(Wire wire) throws IOException {
    Answer own = get(wire, USER, "answer");
    assertSeen(own, 418);
    assertThat(own.body()).isEqualTo("tea");
    Answer failed = get(wire, "/nowhere", "fail");
    assertSeen(failed, 403);
    assertThat(failed.body()).contains("\"data\":null", "\"error\":\"Not you\"");
  }

  @OnEveryWire
  void itsFaultsStayInTheLog(Wire wire) throws IOException {
    for (String action : List.of("throw", "bad hook")) {
      Answer answer = get(wire, USER, action);
      assertThat(answer.status()).isEqualTo(500);
      assertThat(answer.body()).doesNotContain("password");
      assertThat(answer.header("injected")).isNull();
    }
  }

  @OnEveryWire
  void aBodyWaitsWhileItDecidesOnAnotherThread(Wire wire) throws IOException {
    byte[] bytes = Bodies.random(2 << 20);
    String whole =
        SERVERS.path(cntl -> cntl.setResponseAttachment(cntl.requestAttachment().retain()));
    String inPieces =
        SERVERS.uploadPath(
            cntl -> {
              ProgressiveReader body = cntl.httpRequest().progressiveReader();
              for (ByteString piece = body.read(); piece != null; piece = body.read()) {
                cntl.responseAttachment().writeBytes(piece.asReadOnlyByteBuffer());
              }
            });
    for (String path : List.of(whole, inPieces)) {
      Request.Builder request =
          SERVERS
              .request(wire, path)
              .header("x-do", "later")
              .post(Bodies.streamed(-1, sink -> sink.write(bytes)));
      try (Response response = SERVERS.call(wire, request).execute()) {
        assertThat(Arrays.equals(response.body().bytes(), bytes)).isTrue();
      }
    }
  }

  @OnEveryWire
  void aProgressiveBodyKeepsItsPaceAndLearnsThatItsReaderLeft(Wire wire) throws Exception {
    CountDownLatch stopped = new CountDownLatch(1);
    String endless =
        SERVERS.path(
            cntl -> {
              ProgressiveAttachment body = cntl.httpResponse().progressiveAttachment();
              body.onStop(stopped::countDown);
              while (true) {
                body.write(ByteString.copyFrom(new byte[512 << 10]));
              }
            });
    Call call = SERVERS.call(wire, SERVERS.request(wire, endless));
    try (Response response = call.execute()) {
      assertThat(response.headers("x-saw")).contains("outer 200");
      response.body().source().skip(4 << 20);
      call.cancel();
    }
    assertThat(stopped.await(20, TimeUnit.SECONDS)).isTrue();
  }
}
