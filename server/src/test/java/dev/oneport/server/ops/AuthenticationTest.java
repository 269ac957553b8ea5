package dev.oneport.server.ops;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.Authenticator;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Reply;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class AuthenticationTest {
  private static final AtomicInteger CHECKS = new AtomicInteger();
  private static final AtomicInteger HANDLED = new AtomicInteger();
  private static final Semaphore SLOW_ENTERED = new Semaphore(0);
  private static final Semaphore SLOW_MAY_LEAVE = new Semaphore(0);
  private static Server server;

  @BeforeAll
  static void start() {
    Handler.Unary<Text> identify =
        (cntl, request) -> {
          HANDLED.incrementAndGet();
          return Fixtures.text(cntl.identity() + request.getMessage());
        };
    RpcService service =
        Fixtures.service()
            .unary("Echo", Text.class, identify)
            .unary("Other", Text.class, identify)
            .nonBlocking("Other")
            .serverStreaming(
                "Expand",
                Text.class,
                (cntl, request, out) -> out.write(identify.handle(cntl, request)))
            .allowDefaultUrls()
            .build();
    server =
        Fixtures.server()
            .addService(service, "/v1/echo/* => Echo")
            .authenticator(AuthenticationTest::check)
            .start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @BeforeEach
  void reset() {
    CHECKS.set(0);
    HANDLED.set(0);
  }

  private static Object check(Authenticator.Credentials credentials) throws InterruptedException {
    CHECKS.incrementAndGet();
    String token = credentials.data().toStringUtf8();
    if (token.startsWith("slow")) {
      SLOW_ENTERED.release();
      SLOW_MAY_LEAVE.acquire();
    } else if (token.equals("expired")) {
      throw new RpcException(ErrorCode.UNAUTHENTICATED, "The token has expired");
    } else if (token.equals("crash")) {
      throw new AssertionError("secret detail");
    }
    return token.endsWith("good") ? "ann" : null;
  }

  private static Target as(String token) {
    return Ops.target(server).withHeader("authorization", token);
  }

  @ParameterizedTest
  @EnumSource
  void checksEachRequestOrTheFirstOfBaiduStd(Wire wire) throws IOException {
    try (Caller caller = wire.connect(as("good"))) {
      assertThat(caller.call("Echo", "!").message()).isEqualTo("ann!");
      assertThat(caller.call("Other", "?").message()).isEqualTo("ann?");
    }
    assertThat(CHECKS).hasValue(wire == Wire.BAIDU_STD ? 1 : 2);
  }

  @ParameterizedTest
  @EnumSource
  void strangersLearnNothingAndRunNothing(Wire wire) throws IOException {
    int refused = wire.code(1004, 401, 16);
    for (String method : List.of("Echo", "Other", "Expand", "Chat", "Plain", "NoSuchMethod")) {
      assertThat(wire.call(Ops.target(server), method, "").code()).as(method).isEqualTo(refused);
    }
    assertThat(wire.call(Target.of(server.port(), "grpc.health.v1.Health"), "Check", "").code())
        .isEqualTo(refused);
    assertThat(wire.call(as("expired"), "Echo", ""))
        .returns(refused, Reply::code)
        .returns("The token has expired", reply -> reply.text().strip());
    Reply crashed = wire.call(as("crash"), "Echo", "");
    assertThat(crashed.code()).isEqualTo(wire.code(2001, 500, 13));
    assertThat(crashed.text()).doesNotContain("secret");
    assertThat(HANDLED).hasValue(0);
  }

  @Test
  void noPageOrSpellingGetsAround() throws IOException {
    String paths =
        """
        / /status /health /vars /vars/* /flags /connections /rpcz /version /protobufs /brpc_metrics
        /metrics /favicon.ico /index /openapi.json /docs /js/x /static/x /threads /nothing
        /Fixture/Echo //Fixture//Echo/ /fixture.Fixture/Echo /Fixture/Expand /Fixture /v1/echo/a
        /health/../Fixture/Echo /%46ixture/Echo /Fixture/Echo;x /Fixture/Echo?message=%zz /%zz
        http://x/Fixture/Echo\
        """;
    for (String path : paths.split("\\s+", -1)) {
      for (String method : List.of("GET", "HEAD", "OPTIONS", "DELETE")) {
        assertThat(Ops.exchange(server, Ops.get(path).replace("GET", method)))
            .as(method + " " + path)
            .startsWith("HTTP/1.1 401");
      }
    }
    for (String header :
        List.of(
            "Content-Type: text/x-odd",
            "Content-Encoding: odd",
            "Authorization: bad\r\nAuthorization: bad")) {
      assertThat(Ops.exchange(server, Ops.get("/Fixture/Echo", header)))
          .as(header)
          .startsWith("HTTP/1.1 401");
    }
    assertThat(HANDLED).hasValue(0);
  }

  @Test
  void anHttpConnectionEarnsNothingForItsNextRequest() throws IOException {
    String good = "GET /Fixture/Echo HTTP/1.1\r\nHost: x\r\nAuthorization: good\r\n\r\n";
    assertThat(Ops.exchange(server, good + Ops.get("/Fixture/Echo")))
        .containsSubsequence("HTTP/1.1 200", "HTTP/1.1 401");
  }

  @Test
  void anUpgradeToHttp2IsCheckedToo() throws Exception {
    var request =
        java.net.http.HttpRequest.newBuilder(
            URI.create("http://127.0.0.1:" + server.port() + "/Fixture/Echo"));
    var response =
        java.net.http.HttpClient.newHttpClient()
            .send(request.build(), java.net.http.HttpResponse.BodyHandlers.discarding());
    assertThat(response.statusCode()).isEqualTo(401);
  }

  private static BaiduFrame frame(String method, long id, String token) {
    return Fixtures.frame(method, id, "")
        .with(meta -> meta.setAuthenticationData(ByteString.copyFromUtf8(token)));
  }

  @Test
  void pipelinedCallsWaitForTheVerdict() throws Exception {
    try (BaiduClient client = new BaiduClient(server.port())) {
      client.send(frame("Echo", 1, "slow good"), frame("Other", 2, ""), frame("Echo", 3, ""));
      SLOW_ENTERED.acquire();
      assertThat(HANDLED).hasValue(0);
      SLOW_MAY_LEAVE.release();
      for (int i = 0; i < 3; i++) {
        assertThat(Fixtures.messageOf(client.read())).isEqualTo("ann");
      }
      assertThat(CHECKS).hasValue(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Echo", "NoSuchMethod"})
  void aRefusalClosesTheConnectionWhateverFollows(String method) throws Exception {
    try (BaiduClient client = new BaiduClient(server.port())) {
      client.send(frame(method, 1, "bad"), frame("Other", 2, "good"), frame("Echo", 3, "good"));
      assertThat(client.read().errorCode()).isEqualTo(1004);
      assertThat(client.isClosedByServer()).isTrue();
      assertThat(HANDLED).hasValue(0);
    }
  }

  @Test
  void aFirstCallThatTimesOutLetsNothingThrough() throws Exception {
    try (BaiduClient client = new BaiduClient(server.port())) {
      client.send(
          frame("Echo", 1, "slow bad").with(meta -> meta.getRequestBuilder().setTimeoutMs(20)),
          frame("Other", 2, "good"));
      assertThat(client.read().errorCode()).isEqualTo(1008);
      SLOW_MAY_LEAVE.release(2);
      assertThat(client.read().errorCode()).isEqualTo(1004);
      assertThat(HANDLED).hasValue(0);
    } finally {
      SLOW_ENTERED.drainPermits();
      SLOW_MAY_LEAVE.drainPermits();
    }
  }
}
