package dev.oneport.server.h2;

import static dev.oneport.server.h2.FrameClient.CHAT;
import static dev.oneport.server.h2.FrameClient.ECHO;
import static dev.oneport.server.h2.FrameClient.GRPC;
import static dev.oneport.server.h2.FrameClient.OTHER;
import static dev.oneport.server.h2.FrameClient.message;
import static io.netty.handler.codec.http2.Http2FrameTypes.DATA;
import static io.netty.handler.codec.http2.Http2FrameTypes.GO_AWAY;
import static io.netty.handler.codec.http2.Http2FrameTypes.PING;
import static io.netty.handler.codec.http2.Http2FrameTypes.RST_STREAM;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.TlsOptions;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.server.h2.FrameClient.Frame;
import dev.oneport.server.h2.FrameClient.Reply;
import dev.oneport.testing.wire.TestCertificates;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameTypes;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The limits, timeouts and endings of HTTP/2 connections, seen frame by frame. */
class StreamLimitsTest {
  private static final int MAX_STREAMS = 4;

  private static Server shared;

  @BeforeAll
  static void start() {
    shared = server().limit(Limit.MAX_CALLS_PER_CONNECTION, MAX_STREAMS).start();
  }

  @AfterAll
  static void stop() {
    shared.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {70_000, 1_000_000})
  void answersOversizedHeadersOnTheirOwnStream(int bytes) throws Exception {
    try (FrameClient client = new FrameClient(shared)) {
      Reply reply = client.call(ECHO, message("hi"), "large", "x".repeat(bytes), "after", "it");
      assertThat(reply.headers()).containsEntry(":status", "431");
      assertThat(reply.body().toStringUtf8()).contains("maxHeaderBytes=65536");
      assertThat(client.call(ECHO, new byte[0], "after", "it").headers())
          .as("the HPACK tables are still in step")
          .containsEntry(":status", "200");
    }
  }

  @Test
  void answersAnOversizedPathOnItsOwnStream() throws Exception {
    try (FrameClient client = new FrameClient(shared)) {
      Reply reply = client.call("/" + "x".repeat(100_000), message("hi"));
      assertThat(reply.headers()).containsEntry(":status", "414");
      assertThat(reply.body().toStringUtf8()).contains("maxRequestLineBytes=16384");
      client.assertStillServes();
    }
  }

  @Test
  void resetsOnlyTheStreamOfAMalformedHeadWhoseBodyFollows() throws Exception {
    try (FrameClient client = new FrameClient(shared)) {
      for (String[] field :
          new String[][] {{"Upper", "x"}, {"a", "b\r\nc"}, {"connection", "close"}}) {
        client.finish(client.open(ECHO, field), message("hi"));
        assertThat(client.await(RST_STREAM).error()).isEqualTo(Http2Error.PROTOCOL_ERROR);
        client.assertStillServes();
      }
    }
  }

  @Test
  void refusesOnlyTheStreamThatIsOneTooMany() throws Exception {
    try (FrameClient client = new FrameClient(shared)) {
      for (int i = 0; i < MAX_STREAMS; i++) {
        client.open(ECHO, GRPC);
      }
      int excess = client.finish(client.open(ECHO, GRPC), message("hi"));
      Frame refusal = client.await(RST_STREAM);
      assertThat(refusal.stream()).isEqualTo(excess);
      assertThat(refusal.error()).isEqualTo(Http2Error.REFUSED_STREAM);
      assertThat(client.reply(client.finish(1, message("hi"))).headers())
          .containsEntry("grpc-status", "0");
      client.assertStillServes();
    }
  }

  /** The second path is answered before the reset is read. */
  @ParameterizedTest
  @ValueSource(strings = {ECHO, "/fixture.Fixture/Missing"})
  void endsAConnectionThatOpensAndResetsStreamsInALoop(String path) throws Exception {
    try (FrameClient client = new FrameClient(shared);
        FrameClient neighbour = new FrameClient(shared)) {
      for (int i = 0; i < 2000; i++) {
        client.reset(client.finish(client.open(path, GRPC), message("hi")));
      }
      neighbour.assertStillServes();
      Frame goAway = client.await(GO_AWAY);
      assertThat(goAway.error()).isEqualTo(Http2Error.ENHANCE_YOUR_CALM);
      assertThat(goAway.payload().toStringUtf8())
          .contains("Over 1000 streams", "maxCallsPerConnection=4");
      client.awaitClose();
      neighbour.assertStillServes();
    }
  }

  @Test
  void letsAClientCancelAnyNumberOfCallsThatItHasWaitedFor() throws Exception {
    try (FrameClient client = new FrameClient(shared)) {
      for (int i = 0; i < 600; i++) {
        List<Integer> streams =
            List.of(client.open(ECHO, GRPC), client.open(ECHO, GRPC), client.open(ECHO, GRPC));
        client.roundTrip();
        for (int stream : streams) {
          client.reset(stream);
        }
      }
      client.assertStillServes();
    }
  }

  @Test
  void asksForNoMoreOfABodyAfterAnEarlyResponse() throws Exception {
    try (FrameClient client = new FrameClient(shared)) {
      int stream = client.open("/fixture.Fixture/Missing", GRPC);
      assertThat(client.reply(stream).headers()).containsEntry("grpc-status", "12");
      client.send(DATA, 0, stream, message("dropped"));
      assertThat(client.await(RST_STREAM).error()).isEqualTo(Http2Error.NO_ERROR);
      client.finish(stream, message("was on its way"));
      client.assertStillServes();
    }
  }

  @Test
  void endsStalledStreamsButNotAQuietChat() throws Exception {
    try (Server server = server().limit(Limit.STALL_TIMEOUT_MILLIS, 200).start();
        FrameClient client = new FrameClient(server)) {
      int quiet = client.open(CHAT, GRPC);
      int halfSent = client.open(CHAT, GRPC);
      client.send(DATA, 0, halfSent, new byte[] {0, 0});
      assertThat(client.reply(halfSent).headers().get("grpc-message"))
          .contains("stallTimeoutMillis=200");
      client.reset(halfSent);

      int unread = client.finish(client.open(OTHER, GRPC), message("100000"));
      Frame reset = client.await(RST_STREAM);
      assertThat(reset.stream()).isEqualTo(unread);
      assertThat(reset.error()).isEqualTo(Http2Error.CANCEL);

      client.send(Http2FrameTypes.WINDOW_UPDATE, 0, 0, new byte[] {0, 1, 0, 0});
      assertThat(client.reply(client.finish(quiet, message("late"))).body().toByteArray())
          .isEqualTo(message("late"));
    }
  }

  @Test
  void endsAConnectionWhoseHeadStaysUnfinishedOrThatIsIdle() throws Exception {
    try (Server server =
            server()
                .limit(Limit.HEAD_TIMEOUT_MILLIS, 200)
                .limit(Limit.IDLE_TIMEOUT_MILLIS, 400)
                .start();
        FrameClient idle = new FrameClient(server);
        FrameClient slow = new FrameClient(server)) {
      idle.flush();
      slow.send(Http2FrameTypes.HEADERS, 0, 1, new byte[] {(byte) 0x83});
      assertThat(slow.await(GO_AWAY).payload().toStringUtf8()).contains("headTimeoutMillis=200");
      slow.awaitClose();
      Frame goAway = idle.await(GO_AWAY);
      assertThat(goAway.error()).isEqualTo(Http2Error.NO_ERROR);
      assertThat(goAway.payload().toStringUtf8()).contains("idleTimeoutMillis=400");
    }
  }

  @Test
  void refusesCallsWhileRepliesPileUpBehindAShutWindow() throws Exception {
    try (Server server = server().limit(Limit.MAX_UNSENT_BYTES, 100_000).start();
        FrameClient client = new FrameClient(server)) {
      int unread = client.finish(client.open(OTHER, GRPC), message("1000000"));
      client.await(DATA);
      assertThat(client.call(ECHO, message("hi"), GRPC).headers().get("grpc-message"))
          .contains("maxUnsentBytes=100000");
      client.reset(unread);
      client.send(Http2FrameTypes.WINDOW_UPDATE, 0, 0, new byte[] {0, 1, 0, 0});
      client.assertStillServes();
    }
  }

  @Test
  void hearsAResetWhileItsOutputFillsTheSocket() throws Exception {
    CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    RpcService service =
        Fixtures.echoService()
            .bidiStreaming(
                "Chat",
                Text.class,
                (cntl, stream) -> {
                  cntl.onCancel(() -> cancelled.complete(true));
                  stream.write(Fixtures.text("x".repeat(16 << 20)));
                  stream.read();
                })
            .build();
    try (Server server = Fixtures.server().addService(service).start();
        FrameClient client = new FrameClient(server)) {
      int stream = client.open(CHAT, GRPC);
      for (int window : new int[] {0, stream}) {
        client.send(Http2FrameTypes.WINDOW_UPDATE, 0, window, new byte[] {0x10, 0, 0, 0});
      }
      client.await(DATA);
      client.reset(stream);
      client.flush();
      assertThat(cancelled.join()).isTrue();
      client.assertStillServes();
    }
  }

  /** The server pings a half-closed peer, and those writes only join what is stuck. */
  @Test
  void cutsAStalledReaderThatIsStillWrittenTo() throws Exception {
    CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    RpcService service =
        Fixtures.echoService()
            .bidiStreaming(
                "Chat",
                Text.class,
                (cntl, stream) -> {
                  cntl.onCancel(() -> cancelled.complete(true));
                  while (!cntl.isCanceled()) {
                    stream.write(Fixtures.text("x".repeat(1 << 20)));
                  }
                })
            .build();
    try (Server server =
            Fixtures.server().limit(Limit.STALL_TIMEOUT_MILLIS, 400).addService(service).start();
        FrameClient client = new FrameClient(server)) {
      int stream = client.finish(client.open(CHAT, GRPC), new byte[0]);
      for (int window : new int[] {0, stream}) {
        client.send(Http2FrameTypes.WINDOW_UPDATE, 0, window, new byte[] {0x10, 0, 0, 0});
      }
      client.flush();
      client.socket.shutdownOutput();
      assertThat(cancelled.get(20, TimeUnit.SECONDS)).isTrue();
    }
  }

  @Test
  void drainsWithTwoGoAways() throws Exception {
    Server server = server().start();
    CompletableFuture<Void> closed;
    try (FrameClient client = new FrameClient(server)) {
      client.assertStillServes();
      closed = CompletableFuture.runAsync(server::close);
      assertThat(client.await(GO_AWAY).intAt(0)).isEqualTo(Integer.MAX_VALUE);
      byte[] ping = client.await(PING).payload().toByteArray();
      int crossing = client.open(ECHO, GRPC);
      client.send(PING, Http2Flags.ACK, 0, ping);
      Frame last = client.await(GO_AWAY);
      assertThat(last.intAt(0)).isEqualTo(crossing);
      assertThat(last.error()).isEqualTo(Http2Error.NO_ERROR);
      client.finish(client.open(ECHO, GRPC), message("late"));
      assertThat(client.await(RST_STREAM).error()).isEqualTo(Http2Error.REFUSED_STREAM);
      assertThat(client.reply(client.finish(crossing, message("hi"))).headers())
          .containsEntry("grpc-status", "0");
      client.awaitClose();
    }
    closed.join();
  }

  @Test
  void answersAClientThatHasShutItsSendingSide() throws Exception {
    try (FrameClient client = new FrameClient(shared)) {
      int stream = client.finish(client.open(OTHER, GRPC), message("3"));
      client.flush();
      client.socket.shutdownOutput();
      assertThat(client.reply(stream).body().toByteArray()).isEqualTo(message("xxx"));
      client.awaitClose();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"cleartext", "TLSv1.2", "TLSv1.3"})
  void cancelsTheCallsOfAClientThatHasLeft(String security) throws Exception {
    CompletableFuture<Text> cancelled = new CompletableFuture<>();
    RpcService service =
        Fixtures.service()
            .unaryAsync(
                "Echo",
                Text.class,
                (cntl, request) -> {
                  cntl.onCancel(() -> cancelled.complete(request));
                  return cancelled;
                })
            .nonBlocking()
            .build();
    TlsOptions tls =
        TlsOptions.of(TestCertificates.path("ec.pem"), TestCertificates.path("ec.key"));
    try (Server server = Fixtures.server().tls(tls).addService(service).start()) {
      try (FrameClient client = connect(server, security)) {
        client.finish(client.open(ECHO, GRPC), message("gone"));
        client.roundTrip();
      }
      assertThat(cancelled.join().getMessage()).isEqualTo("gone");
    }
  }

  private static FrameClient connect(Server server, String security) throws IOException {
    if (security.equals("cleartext")) {
      return new FrameClient(server);
    }
    SSLSocketFactory factory = TestCertificates.clientContext(null).getSocketFactory();
    SSLSocket socket = (SSLSocket) factory.createSocket("127.0.0.1", server.port());
    socket.setEnabledProtocols(new String[] {security});
    return new FrameClient(socket);
  }

  /** Other answers with as many letters as its request says, and Chat repeats one message. */
  private static Server.Builder server() {
    return Fixtures.server()
        .addService(
            Fixtures.echoService()
                .unary(
                    "Other",
                    Text.class,
                    (cntl, request) ->
                        Fixtures.text("x".repeat(Integer.parseInt(request.getMessage()))))
                .bidiStreaming("Chat", Text.class, (cntl, stream) -> stream.write(stream.read()))
                .build());
  }
}
