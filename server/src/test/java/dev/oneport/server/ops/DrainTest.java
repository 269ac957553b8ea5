package dev.oneport.server.ops;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Int32Value;
import dev.oneport.protocol.Limit;
import dev.oneport.server.NetworkOptions;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.wire.Await;
import dev.oneport.testing.wire.Reply;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import java.net.ConnectException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DrainTest {
  private final Semaphore entered = new Semaphore(0);
  private final Semaphore draining = new Semaphore(0);
  private final CountDownLatch release = new CountDownLatch(1);

  private Server.Builder server() {
    return Fixtures.server()
        .addService(
            Fixtures.echoService()
                .unary(
                    "Other",
                    Text.class,
                    (cntl, request) -> {
                      cntl.onDrain(draining::release);
                      entered.release();
                      release.await();
                      return request;
                    })
                .build());
  }

  private static Future<?> closeLater(Server server) {
    return Ops.async(Executors.callable(server::close));
  }

  private static Set<Thread> serverThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith("oneport-"))
        .collect(Collectors.toSet());
  }

  private List<Future<Reply>> holdOneCallOfEach(Target target) throws InterruptedException {
    List<Future<Reply>> calls = new ArrayList<>();
    for (Wire wire : Wire.values()) {
      calls.add(Ops.async(() -> wire.call(target, "Other", "accepted")));
    }
    entered.acquire(calls.size());
    return calls;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void acceptedCallsFinishAndNoThreadIsLeft(boolean tlsOnNio) throws Exception {
    Set<Thread> before = serverThreads();
    Server server =
        (tlsOnNio ? server().forceNio().tls(Ops.tls("ec.pem", "ec.key")) : server()).start();
    List<Future<Reply>> calls =
        holdOneCallOfEach(tlsOnNio ? Ops.target(server).withTls(null) : Ops.target(server));
    Future<?> closed = closeLater(server);
    draining.acquire(calls.size());
    assertThatThrownBy(() -> Ops.connect(server)).isInstanceOf(ConnectException.class);
    assertThat(closed).isNotDone();

    release.countDown();
    for (Future<Reply> call : calls) {
      assertThat(call.get().message()).isEqualTo("accepted");
    }
    closed.get();
    assertThat(serverThreads()).isSubsetOf(before);
  }

  @Test
  void laterCallsAreSentElsewhereInEachProtocolsWay() throws Exception {
    Server server = server().start();
    try (BaiduClient baidu = new BaiduClient(server.port());
        Socket http = Ops.connect(server)) {
      baidu.send(Fixtures.frame("Other", 1, "accepted"));
      http.getOutputStream()
          .write("GET /Fixture/Other HTTP/1.1\r\nHost: x\r\n\r\n".getBytes(US_ASCII));
      entered.acquire(2);
      closeLater(server);
      draining.acquire(2);
      assertThat(baidu.call(Fixtures.frame("Echo", 2, "")).errorCode()).isEqualTo(2003);

      release.countDown();
      assertThat(Fixtures.messageOf(baidu.read())).isEqualTo("accepted");
      assertThat(baidu.isClosedByServer()).isTrue();
      assertThat(Ops.readToEnd(http))
          .startsWith("HTTP/1.1 200")
          .containsIgnoringCase("connection: close");
    }
    server.close();
  }

  @Test
  void handlersThatOutlastTheDrainAreCutAndInterrupted() throws Exception {
    Set<Thread> before = serverThreads();
    Server server = server().limit(Limit.DRAIN_TIMEOUT_MILLIS, 50).start();
    List<Future<Reply>> calls = holdOneCallOfEach(Ops.target(server));
    server.close();
    assertThat(serverThreads()).isSubsetOf(before);
    for (Wire wire : Wire.values()) {
      Reply reply = calls.remove(0).get();
      assertThat(reply.code()).isEqualTo(wire.code(2001, 503, 14));
      assertThat(reply.text()).contains("drainTimeoutMillis=50");
    }
  }

  @Test
  @Tag("system")
  void whileLeavingTheHealthChecksFailAndCallsAreServed() throws Exception {
    Server server =
        server().network(NetworkOptions.DEFAULT.withLeaveDelay(Duration.ofSeconds(5))).start();
    Target health = Target.of(server.port(), "grpc.health.v1.Health");
    assertThat(Wire.GRPC.call(health, "Check", "").payload())
        .isEqualTo(Int32Value.of(1).toByteString());
    Future<?> closed = closeLater(server);
    Await.until(
        "/health fails", () -> Ops.exchange(server, Ops.get("/health")).startsWith("HTTP/1.1 503"));
    assertThat(Wire.GRPC.call(health, "Check", "").payload())
        .isEqualTo(Int32Value.of(2).toByteString());
    for (Wire wire : Wire.values()) {
      assertThat(wire.call(Ops.target(server), "Echo", "served").message()).isEqualTo("served");
    }
    closed.get();
  }
}
