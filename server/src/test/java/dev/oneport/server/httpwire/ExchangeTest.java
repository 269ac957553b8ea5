package dev.oneport.server.httpwire;

import static dev.oneport.server.httpwire.Servers.reply;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.ServerHttpRequest;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.PooledByteBufAllocatorMetric;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import okhttp3.Request;
import okhttp3.Response;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;

/** Whole requests and responses, which must come out the same on both HTTP versions. */
class ExchangeTest {
  private static final int MAX_BODY_BYTES = 1 << 20;

  @AutoClose
  private static final Servers SERVERS =
      new Servers(builder -> builder.limit(Limit.MAX_BODY_BYTES, MAX_BODY_BYTES));

  private static final String MIRROR =
      SERVERS.path(cntl -> cntl.setResponseAttachment(cntl.requestAttachment().retain()));

  @OnEveryWire
  void answersJsonWithALengthAndADate(Wire wire) throws IOException {
    try (Response response = SERVERS.post(wire, Servers.ECHO, Bodies.of(Bodies.json("hi")))) {
      assertThat(response.protocol()).isEqualTo(wire.protocol());
      assertThat(response.body().string()).isEqualTo(Bodies.json("hi"));
      assertThat(response.header("content-length")).isEqualTo("16");
      Instant date =
          Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(response.header("date")));
      assertThat(date).isBetween(Instant.now().minusSeconds(60), Instant.now());
    }
  }

  @OnHttp1
  void servesTheJdkClientWhetherOrNotItsUpgradeIsTaken(Wire wire) throws Exception {
    String small = Bodies.json("twenty");
    String large = Bodies.json("x".repeat(100_000));
    assertJdkEcho(
        wire, HttpRequest.BodyPublishers.ofString(small), small, HttpClient.Version.HTTP_2);
    assertJdkEcho(wire, HttpRequest.BodyPublishers.noBody(), "{}", HttpClient.Version.HTTP_2);
    assertJdkEcho(
        wire, HttpRequest.BodyPublishers.ofString(large), large, HttpClient.Version.HTTP_1_1);
    assertJdkEcho(
        wire,
        HttpRequest.BodyPublishers.fromPublisher(HttpRequest.BodyPublishers.ofString(large)),
        large,
        HttpClient.Version.HTTP_1_1);
  }

  private static void assertJdkEcho(
      Wire wire, HttpRequest.BodyPublisher body, String expected, HttpClient.Version version)
      throws Exception {
    HttpClient client = HttpClient.newHttpClient();
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(SERVERS.url(wire, Servers.ECHO))).POST(body).build();
    for (int onOneConnection = 0; onOneConnection < 2; onOneConnection++) {
      HttpResponse<String> response = client.send(request, HttpResponse.BodyHandlers.ofString());
      assertThat(response.body()).isEqualTo(expected);
      assertThat(response.version()).isEqualTo(version);
    }
  }

  @OnEveryWire
  void tellsAWaitingClientToContinue(Wire wire) throws IOException {
    try (Response response = expecting(wire, 2, sink -> sink.writeUtf8("ok"))) {
      assertThat(response.body().string()).isEqualTo("ok");
    }
  }

  @OnEveryWire
  void refusesAnAnnouncedOversizeBodyWithoutAskingForIt(Wire wire) throws IOException {
    AtomicBoolean asked = new AtomicBoolean();
    try (Response response = expecting(wire, MAX_BODY_BYTES + 1, sink -> asked.set(true))) {
      assertThat(response.code()).isEqualTo(413);
      assertThat(response.body().string()).contains("maxBodyBytes=" + MAX_BODY_BYTES);
      assertThat(asked).isFalse();
    }
  }

  private static Response expecting(Wire wire, long length, Bodies.Source body) throws IOException {
    Request.Builder request = SERVERS.request(wire, MIRROR).header("Expect", "100-continue");
    return SERVERS.call(wire, request.post(Bodies.streamed(length, body))).execute();
  }

  @OnEveryWire
  void takesABodyAtTheLimitAndRefusesOneAbove(Wire wire) throws IOException {
    for (boolean declared : new boolean[] {true, false}) {
      for (int size : new int[] {MAX_BODY_BYTES + 1, 8 * MAX_BODY_BYTES, MAX_BODY_BYTES}) {
        Bodies.Source body = Bodies.inPieces(new byte[size], 60_000);
        try (Response response =
            SERVERS.post(wire, MIRROR, Bodies.streamed(declared ? size : -1, body))) {
          assertThat(response.code()).isEqualTo(size == MAX_BODY_BYTES ? 200 : 413);
        }
      }
    }
  }

  @OnEveryWire
  void answersAClientThatIsStillSendingAnUnwantedBody(Wire wire) throws IOException {
    for (int size : new int[] {10, 100_000, MAX_BODY_BYTES, 10}) {
      try (Response response = SERVERS.post(wire, "/nowhere", Bodies.of("x".repeat(size)))) {
        assertThat(response.code()).isEqualTo(404);
        assertThat(response.body().string()).contains("/nowhere");
      }
    }
  }

  @OnEveryWire
  void headGetsTheHeadersOfGet(Wire wire) throws IOException {
    String path =
        SERVERS.path(
            cntl -> {
              cntl.httpResponse().setStatus(203);
              cntl.httpResponse().setContentType("text/x-test");
              reply(cntl, "seven!!");
            });
    try (Response head = SERVERS.call(wire, SERVERS.request(wire, path).head()).execute();
        Response get = SERVERS.get(wire, path)) {
      assertThat(head.code()).isEqualTo(203);
      assertThat(head.header("content-length")).isEqualTo("7");
      assertThat(head.headers().newBuilder().removeAll("date").build())
          .isEqualTo(get.headers().newBuilder().removeAll("date").build());
      assertThat(head.body().string()).isEmpty();
      assertThat(get.body().string()).isEqualTo("seven!!");
    }
  }

  @OnEveryWire
  void headMayDeclareTheLengthOfABodyThatItDoesNotMake(Wire wire) throws IOException {
    String path =
        SERVERS.path(cntl -> cntl.httpResponse().headers().set("Content-Length", "5000000000"));
    assertThat(Answer.of(SERVERS, wire, "HEAD " + path, null).header("content-length"))
        .isEqualTo("5000000000");
    assertThat(Answer.of(SERVERS, wire, "GET " + path, null).header("content-length"))
        .isEqualTo("0");
  }

  @OnEveryWire
  void sendsNoBodyWith204And304(Wire wire) throws IOException {
    for (int status : new int[] {204, 304, 200}) {
      String path =
          SERVERS.path(
              cntl -> {
                cntl.httpResponse().setStatus(status);
                reply(cntl, "body");
              });
      try (Response response = SERVERS.get(wire, path)) {
        assertThat(response.code()).isEqualTo(status);
        assertThat(response.header("content-length")).isEqualTo(status == 200 ? "4" : null);
        assertThat(response.body().string()).isEqualTo(status == 200 ? "body" : "");
      }
    }
  }

  @OnEveryWire
  void keepsSetCookiesApartAndJoinsCookies(Wire wire) throws IOException {
    String path =
        SERVERS.path(
            cntl -> {
              cntl.httpResponse().headers().add("Set-Cookie", "a=1").add("set-cookie", "b=2");
              Metadata headers = cntl.httpRequest().headers();
              reply(
                  cntl,
                  headers.get("Cookie") + "|" + headers.get("x-LIST") + "|" + headers.get("host"));
            });
    Request.Builder request =
        SERVERS
            .request(wire, path)
            .addHeader("Cookie", "c=3")
            .addHeader("X-List", "1")
            .addHeader("Cookie", "d=4")
            .addHeader("X-List", "2");
    try (Response response = SERVERS.call(wire, request).execute()) {
      assertThat(response.headers("set-cookie")).containsExactly("a=1", "b=2");
      assertThat(response.body().string())
          .isEqualTo("c=3; d=4|1,2|127.0.0.1:" + SERVERS.server(wire).port());
    }
  }

  @OnEveryWire
  void keepsFramingToItselfAndLetsTheHandlerSetTheRest(Wire wire) throws IOException {
    String date = "Sun, 06 Nov 1994 08:49:37 GMT";
    String path =
        SERVERS.path(
            cntl -> {
              cntl.httpResponse().setStatus(299, "All Well");
              cntl.httpResponse()
                  .headers()
                  .set("Content-Length", "1")
                  .set("Transfer-Encoding", "chunked")
                  .set("Date", date);
              reply(cntl, "whole");
            });
    try (Response response = SERVERS.get(wire, path)) {
      assertThat(response.code()).isEqualTo(299);
      assertThat(response.message()).isEqualTo(wire.isHttp2() ? "" : "All Well");
      assertThat(response.headers("date")).containsExactly(date);
      assertThat(response.body().string()).isEqualTo("whole");
    }
  }

  @OnEveryWire
  void neverLetsAHandlersTextSplitTheResponse(Wire wire) throws IOException {
    String evil = "x\r\nInjected: 1";
    for (String path :
        List.of(
            SERVERS.path(cntl -> cntl.httpResponse().redirect(evil)),
            SERVERS.path(cntl -> cntl.httpResponse().headers().set(evil, "1")),
            SERVERS.path(cntl -> cntl.httpResponse().setStatus(200, evil)))) {
      try (Response response = SERVERS.get(wire, path)) {
        assertThat(response.code()).isEqualTo(500);
        assertThat(response.header("injected")).isNull();
      }
    }
  }

  @OnEveryWire
  void refusesOversizeHeadsByTheirSetting(Wire wire) throws IOException {
    Request.Builder padded = SERVERS.request(wire, MIRROR).header("X-Pad", "x".repeat(70_000));
    try (Response response = SERVERS.call(wire, padded).execute()) {
      assertThat(response.code()).isEqualTo(431);
      assertThat(response.body().string()).contains("maxHeaderBytes=65536");
    }
    try (Response response = SERVERS.get(wire, MIRROR + "?" + "x".repeat(17_000))) {
      assertThat(response.code()).isEqualTo(414);
      assertThat(response.body().string()).contains("maxRequestLineBytes=16384");
    }
    Request.Builder nearly =
        SERVERS
            .request(wire, MIRROR + "?" + "x".repeat(16_000))
            .header("X-Pad", "x".repeat(48_000));
    try (Response response = SERVERS.call(wire, nearly).execute()) {
      assertThat(response.code()).isEqualTo(200);
    }
  }

  @OnEveryWire
  void servesRegisteredMethodsAndNoOthers(Wire wire) throws IOException {
    String path = SERVERS.path(cntl -> reply(cntl, cntl.httpRequest().method()));
    try (Response response =
        SERVERS.call(wire, SERVERS.request(wire, path).method("BREW", null)).execute()) {
      assertThat(response.code()).isEqualTo(501);
      assertThat(response.body().string()).contains("BREW");
    }
    try (Response response =
        SERVERS.call(wire, SERVERS.request(wire, path).method("PURGE", null)).execute()) {
      assertThat(response.body().string()).isEqualTo("PURGE");
    }
  }

  @OnEveryWire
  void decodesTheQueryAndLeavesPlusInThePath(Wire wire) throws IOException {
    String path =
        SERVERS.path(
            cntl -> {
              ServerHttpRequest request = cntl.httpRequest();
              reply(cntl, request.decodedUnresolvedPath() + " " + request.queryParameters());
            });
    try (Response response = SERVERS.get(wire, path + "/a+b?p=a+b&q=a%2Bb&r=a;b&s=NDgw==&t")) {
      assertThat(response.body().string())
          .endsWith("/a+b {p=[a b], q=[a+b], r=[a;b], s=[NDgw==], t=[]}");
    }
  }

  @OnEveryWire
  void holdsNothingAfterBodiesThatCameInPieces(Wire wire) throws IOException {
    mirrorInPieces(wire, 4);
  }

  @OnEveryWire
  @Tag("system")
  void directMemoryLevelsOff(Wire wire) throws IOException {
    PooledByteBufAllocatorMetric pool = PooledByteBufAllocator.DEFAULT.metric();
    mirrorInPieces(wire, 20);
    long afterWarmUp = pool.usedDirectMemory();
    mirrorInPieces(wire, 200); // Keeping these would take 25 MB.
    assertThat(pool.usedDirectMemory() - afterWarmUp).isLessThanOrEqualTo(8 << 20);
  }

  private static void mirrorInPieces(Wire wire, int count) throws IOException {
    byte[] body = Bodies.random(128 << 10);
    for (int i = 0; i < count; i++) {
      Bodies.Source pieces = Bodies.inPieces(body, 20_000 + 97 * i);
      try (Response response =
          SERVERS.post(wire, MIRROR, Bodies.streamed(i % 2 == 0 ? body.length : -1, pieces))) {
        assertThat(Arrays.equals(response.body().bytes(), body)).isTrue();
      }
    }
    assertThat(SERVERS.variable(wire, "buffered_bytes")).isZero();
  }
}
