package dev.oneport.server.h2;

import static dev.oneport.server.h2.FrameClient.CHAT;
import static dev.oneport.server.h2.FrameClient.ECHO;
import static dev.oneport.server.h2.FrameClient.GRPC;
import static dev.oneport.server.h2.FrameClient.framed;
import static dev.oneport.server.h2.FrameClient.message;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.server.h2.FrameClient.Reply;
import io.netty.handler.codec.http2.Http2FrameTypes;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** gRPC requests that stock clients do not send. */
class GrpcFramingTest {
  private static Server server;
  private static FrameClient client;

  @BeforeAll
  static void start() throws IOException {
    RpcService service =
        Fixtures.echoService()
            .bidiStreaming(
                "Chat",
                Text.class,
                (cntl, stream) ->
                    Stream.generate(stream::read)
                        .takeWhile(Objects::nonNull)
                        .forEach(stream::write))
            .build();
    server = Fixtures.server().addService(service).start();
    client = new FrameClient(server);
  }

  @AfterAll
  static void stop() throws IOException {
    client.close();
    server.close();
  }

  @AfterEach
  void theConnectionStillServes() throws Exception {
    client.assertStillServes();
  }

  @Test
  void readsMessagesWhereverTheFramesAreCut() throws Exception {
    byte[] one = message("one");
    byte[] three =
        ByteBuffer.allocate(2 * one.length + 5).put(one).put(message("")).put(one).array();
    Map.of(ECHO, one, CHAT, three).forEach(GrpcFramingTest::echoInPiecesOfEverySize);
  }

  private static void echoInPiecesOfEverySize(String path, byte[] body) {
    for (int size = 1; size <= body.length; size++) {
      int piece = size;
      assertThatCode(
              () -> {
                int stream = client.open(path, GRPC);
                for (int at = 0; at < body.length; at += piece) {
                  client.send(
                      Http2FrameTypes.DATA,
                      0,
                      stream,
                      Arrays.copyOfRange(body, at, Math.min(at + piece, body.length)));
                }
                assertThat(client.reply(client.finish(stream, new byte[0])).body().toByteArray())
                    .isEqualTo(body);
              })
          .doesNotThrowAnyException();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"application/grpc+json", "Application/gRPC+Proto-JSON; charset=utf-8"})
  void speaksJson(String type) throws Exception {
    byte[] json = framed(0, "{\"message\":\"héllo\"}".getBytes(UTF_8));
    for (String path : List.of(ECHO, CHAT)) {
      Reply reply = client.call(path, json, "content-type", type);
      assertThat(reply.body().toByteArray()).isEqualTo(json);
      assertThat(type).startsWithIgnoringCase(reply.headers().get("content-type"));
      assertThat(reply.headers().get("content-type")).endsWith("json");
    }
  }

  @Test
  void takesTheProtoSubtypeAndAShortServiceName() throws Exception {
    Reply reply =
        client.call("/Fixture/Echo", message("hi"), "content-type", "application/grpc+proto");
    assertThat(reply.body().toByteArray()).isEqualTo(message("hi"));
    assertThat(reply.headers())
        .containsEntry("content-type", "application/grpc+proto")
        .containsEntry("grpc-status", "0");
  }

  @ParameterizedTest
  @CsvSource({
    "content-type, application/grpc+thrift, 12, application/grpc+thrift is not supported",
    "grpc-encoding, br, 12, use gzip or deflate",
    "grpc-timeout, 1.5S, 3, grpc-timeout 1.5S",
    "grpc-timeout, 0n, 4, The deadline passed",
    ":method, GET, 12, must use POST",
    ":path, /Echo, 12, /package.Service/Method",
    ":path, /fixture.Fixture/Echo/more, 12, Echo/more"
  })
  void namesAWrongHeader(String name, String value, String status, String text) throws Exception {
    Reply reply = client.call(ECHO, message("hi"), GRPC[0], GRPC[1], name, value);
    assertFailure(reply, status, text);
    assertThat(reply.headers())
        .containsEntry("grpc-accept-encoding", "gzip,deflate")
        .doesNotContainKey("content-length");
  }

  @ParameterizedTest
  @CsvSource({
    "007fffffff, identity, 8, maxBodyBytes",
    "00ffffffff, identity, 8, 4294967295 bytes",
    "7b226d6573, identity, 13, flag of 0 or 1",
    "0100000000, identity, 13, no grpc-encoding",
    "0100000002abcd, gzip, 3, not valid gzip",
    "000000, identity, 13, middle of a message",
    "00000000050a, identity, 13, middle of a message",
    "0000000001ff, identity, 3, Cannot read fixture.Text"
  })
  void namesABrokenBody(String hex, String encoding, String status, String text) throws Exception {
    for (String path : List.of(ECHO, CHAT)) {
      byte[] body = HexFormat.of().parseHex(hex);
      assertFailure(
          client.call(path, body, GRPC[0], GRPC[1], "grpc-encoding", encoding), status, text);
    }
  }

  @Test
  void enforcesTheDeadlineOfAClientThatDoesNot() throws Exception {
    for (String path : List.of(ECHO, CHAT)) {
      int stream = client.open(path, GRPC[0], GRPC[1], "grpc-timeout", "20m");
      assertFailure(client.reply(stream), "4", "The deadline passed");
      client.reset(stream);
    }
  }

  @Test
  void tellsAnHttp1ClientThatGrpcNeedsHttp2() throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + ECHO))
            .version(HttpClient.Version.HTTP_1_1)
            .headers(GRPC)
            .POST(HttpRequest.BodyPublishers.ofByteArray(message("hi")))
            .build();
    HttpResponse<String> response =
        HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).isEqualTo(505);
    assertThat(response.body()).contains("gRPC needs HTTP/2");
  }

  private static void assertFailure(Reply reply, String status, String text) {
    assertThat(reply.headers())
        .containsEntry(":status", "200")
        .containsEntry("grpc-status", status);
    assertThat(reply.headers().get("grpc-message")).contains(text);
  }
}
