package dev.oneport.server.httpwire;

import static dev.oneport.server.httpwire.RawClient.get;
import static dev.oneport.server.httpwire.RawClient.head;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.ServerHttpRequest;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever looks like HTTP/1.1 gets an answer, and nothing after a doubtful frame is served. */
class MalformedRequestTest {
  @AutoClose private static final Servers SERVERS = new Servers();

  private static final AtomicInteger SMUGGLED = new AtomicInteger();
  private static final String FORBIDDEN = SERVERS.path(cntl -> SMUGGLED.incrementAndGet());
  private static final String CHUNKED = "Transfer-Encoding: chunked";
  private static final String NO_CHUNKS = "0\r\n\r\n";

  private static String post(String... headers) {
    return head("POST", FORBIDDEN, headers);
  }

  static Stream<Arguments> refused() {
    return Stream.of(
        arguments(400, "Content-Length", post("Content-Length: 5", CHUNKED) + NO_CHUNKS),
        arguments(400, "Content-Length", post(CHUNKED, "Content-Length: 5") + NO_CHUNKS),
        arguments(400, "Content-Length", post("Content-Length: 0", "Content-Length: 5")),
        arguments(400, "Content-Length", post("Content-Length: 0, 5")),
        arguments(400, "Content-Length", post("Content-Length: +0")),
        arguments(400, "Content-Length", post("Content-Length: -1")),
        arguments(400, "Content-Length", post("Content-Length: 0x0")),
        arguments(400, "Content-Length", post("Content-Length:")),
        arguments(400, "Content-Length", post("Content-Length: 99999999999999999999")),
        arguments(
            400,
            "Content-Length",
            "POST / HTTP/1.0\r\nContent-Length: 0\r\nContent-Length: 5\r\n\r\n"),
        arguments(400, "", "POST / HTTP/1.0\r\n" + CHUNKED + "\r\n\r\n" + NO_CHUNKS),
        arguments(400, "", post("Transfer-Encoding: chunked, gzip") + NO_CHUNKS),
        arguments(400, "", post("Transfer-Encoding: xchunked") + NO_CHUNKS),
        arguments(400, "", post("Transfer-Encoding: identity", "Content-Length: 0")),
        arguments(400, "", post(CHUNKED, CHUNKED) + NO_CHUNKS),
        arguments(400, "", post("Transfer-Encoding : chunked") + NO_CHUNKS),
        arguments(400, "", post("Transfer-Encoding:\u000bchunked") + NO_CHUNKS),
        arguments(400, "", post("X: y\nContent-Length: 5")),
        arguments(400, "", post("X: y\rContent-Length: 5")),
        arguments(400, "", post("X: \0")),
        arguments(400, "", post("no colon")),
        arguments(
            400,
            "",
            "POST " + FORBIDDEN + " HTTP/1.1\r\n " + CHUNKED + "\r\nHost: a\r\n\r\n" + NO_CHUNKS),
        arguments(501, "gzip", post("Transfer-Encoding: gzip, chunked") + NO_CHUNKS),
        arguments(400, "chunked", post(CHUNKED) + "zz\r\n" + NO_CHUNKS),
        arguments(400, "chunked", post(CHUNKED) + "-1\r\n" + NO_CHUNKS),
        arguments(400, "chunked", post(CHUNKED) + "100000000\r\n\r\n"),
        arguments(400, "chunked", post(CHUNKED) + "1\r\ntoo long\r\n" + NO_CHUNKS),
        arguments(400, "chunked", post(CHUNKED) + "1;a\nx\r\n" + NO_CHUNKS),
        arguments(431, "maxHeaderBytes", post(CHUNKED) + "0\r\nX: " + "x".repeat(70_000)),
        arguments(400, "Host", "GET / HTTP/1.1\r\n\r\n"),
        arguments(400, "Host", get("/", "Host: other")),
        arguments(400, "", "GET\r\n\r\n"),
        arguments(400, "", "GET /\r\n\r\n"),
        arguments(400, "Carriage Return", "GET / HTTP/1.1\nHost: a\n\n"),
        arguments(400, "", "GET / HTTP/one\r\n\r\n"),
        arguments(400, "", get("/a b")),
        arguments(400, "URI", get("/a\u0001")),
        arguments(400, "URI", get("/a\u001b[0m")),
        arguments(400, "URI", get("/a\u007f")),
        arguments(400, "", get("/a\tb")),
        arguments(400, "slash", get("relative")),
        arguments(505, "HTTP/3.0", "GET / HTTP/3.0\r\n\r\n"),
        arguments(501, "BREW", head("BREW", FORBIDDEN)),
        arguments(501, "get", head("get", FORBIDDEN)),
        arguments(501, "CONNECT", head("CONNECT", "test:443")),
        arguments(417, "Expect", post("Expect: a miracle", "Content-Length: 1")),
        arguments(
            404,
            "/nowhere",
            head("POST", "/nowhere", "Expect: 100-continue", "Content-Length: 1")));
  }

  @ParameterizedTest(name = "{index}: {0} {1}")
  @MethodSource
  void refused(int status, String mentioned, String request) throws IOException {
    int before = SMUGGLED.get();
    try (RawClient client = SERVERS.connect(Wire.HTTP1_EPOLL)) {
      assertRefusal(client.send(request + get(FORBIDDEN)), status, mentioned);
    }
    assertThat(SMUGGLED).hasValue(before);
  }

  @OnHttp1
  void aRequestThatIsCutShortIsRefused(Wire wire) throws IOException {
    for (String start :
        List.of("GET / HT", post("Content-Length: 5") + "abc", post(CHUNKED) + "1\r\nx\r\n")) {
      try (RawClient client = SERVERS.connect(wire)) {
        assertRefusal(client.send(start).shutOutput(), 400, "stopped sending");
      }
    }
  }

  @OnHttp1
  void aRequestThatStallsGets408(Wire wire) throws IOException {
    try (Servers impatient =
            new Servers(
                builder ->
                    builder
                        .limit(Limit.HEAD_TIMEOUT_MILLIS, 100)
                        .limit(Limit.STALL_TIMEOUT_MILLIS, 100));
        RawClient inHead = impatient.connect(wire);
        RawClient inBody = impatient.connect(wire);
        RawClient between = impatient.connect(wire)) {
      between.send(RawClient.post(Servers.ECHO, "{}") + "\r\n").read();
      inHead.send("GET / HTTP/1.1\r\nHost");
      inBody.send(head("POST", Servers.ECHO, "Content-Length: 2") + "{");
      assertRefusal(inHead, 408, "headTimeoutMillis=100");
      assertRefusal(inBody, 408, "stallTimeoutMillis=100");
      assertThat(between.send(RawClient.post(Servers.ECHO, "{}")).read().status()).isEqualTo(200);
    }
  }

  @Test
  void theAbsoluteFormGivesThePathAndTheHost() throws IOException {
    String path =
        SERVERS.path(
            cntl -> {
              ServerHttpRequest request = cntl.httpRequest();
              Servers.reply(
                  cntl, request.headers().get("host") + request.path() + "?" + request.rawQuery());
            });
    try (RawClient client = SERVERS.connect(Wire.HTTP1_EPOLL)) {
      client.send(get("HTTP://example.test:81" + path + "?a=1"));
      assertThat(client.read().body()).isEqualTo("example.test:81" + path + "?a=1");
    }
  }

  @Test
  void takesTheUnescapedUtf8AndBracesThatCurlSends() throws IOException {
    String path = SERVERS.path(cntl -> Servers.reply(cntl, cntl.httpRequest().queryParameter("q")));
    String sent = new String("{é|ą}".getBytes(UTF_8), ISO_8859_1);
    try (RawClient client = SERVERS.connect(Wire.HTTP1_EPOLL)) {
      assertThat(client.send(get(path + "?q=" + sent)).read().body()).isEqualTo(sent);
    }
  }

  @Test
  void anUpgradeThatIsNotValidIsIgnored() throws IOException {
    String asks = "Connection: Upgrade, HTTP2-Settings";
    for (String request :
        List.of(
            get(Servers.ECHO, asks, "Upgrade: h2c"),
            get(Servers.ECHO, asks, "Upgrade: h2c", "HTTP2-Settings: not base64"),
            get(Servers.ECHO, "Upgrade: h2c", "HTTP2-Settings: AAMAAABk"),
            get(Servers.ECHO, asks, "Upgrade: websocket", "HTTP2-Settings: AAMAAABk"))) {
      try (RawClient client = SERVERS.connect(Wire.HTTP1_EPOLL)) {
        assertThat(client.send(request).read().status()).isEqualTo(200);
      }
    }
  }

  @Test
  void otherProtocolsAreClosedWithoutAnAnswer() throws IOException {
    for (String greeting :
        List.of("SSH-2.0-OpenSSH_9.2\r\n", "EHLO test\r\n", "*1\r\n", "x".repeat(30))) {
      try (RawClient client = SERVERS.connect(Wire.HTTP1_EPOLL)) {
        assertThat(client.send(greeting).readRest()).isEmpty();
      }
    }
  }

  private static void assertRefusal(RawClient client, int status, String mentioned)
      throws IOException {
    RawClient.Reply reply = client.read();
    assertThat(reply.status()).as(reply.body()).isEqualTo(status);
    assertThat(reply.body()).contains(mentioned);
    assertThat(reply.header("connection")).isEqualTo("close");
    assertThat(client.readRest()).isEmpty();
  }
}
