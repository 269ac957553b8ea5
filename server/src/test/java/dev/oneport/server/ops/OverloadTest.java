package dev.oneport.server.ops;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.wire.Reply;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class OverloadTest {
  private final Semaphore entered = new Semaphore(0);
  private final CountDownLatch release = new CountDownLatch(1);
  private final AtomicInteger echoes = new AtomicInteger();

  /** Other blocks until it is released. */
  private RpcService.Builder service() {
    return Fixtures.service()
        .unary(
            "Echo",
            Text.class,
            (cntl, request) -> {
              echoes.incrementAndGet();
              return request;
            })
        .unary(
            "Other",
            Text.class,
            (cntl, request) -> {
              entered.release();
              release.await();
              return request;
            });
  }

  private Future<Reply> occupy(Server server) throws InterruptedException {
    Future<Reply> held = Ops.async(() -> Wire.BAIDU_STD.call(Ops.target(server), "Other", "held"));
    entered.acquire();
    return held;
  }

  private static void assertRefusedEverywhere(Server server, String method, String text)
      throws IOException {
    for (Wire wire : Wire.values()) {
      Reply reply = wire.call(Ops.target(server), method, "");
      assertThat(reply.code()).as("%s", wire).isEqualTo(wire.code(2004, 503, 8));
      assertThat(reply.text()).contains(text);
    }
  }

  @Test
  void theServersLimitRefusesAtOnceAndSparesHealthChecks() throws Exception {
    try (Server server =
        Fixtures.server()
            .addService(service().build())
            .concurrencyLimit(ConcurrencyLimit.of(1))
            .start()) {
      Future<Reply> held = occupy(server);
      assertRefusedEverywhere(server, "Echo", "server's max_concurrency=1");
      assertThat(
              Wire.GRPC.call(Target.of(server.port(), "grpc.health.v1.Health"), "Check", "").code())
          .isZero();
      release.countDown();
      assertThat(held.get().message()).isEqualTo("held");
      for (Wire wire : Wire.values()) {
        assertThat(wire.call(Ops.target(server), "Echo", "free").message()).isEqualTo("free");
      }
    }
  }

  @Test
  void aMethodsLimitCostsOtherMethodsNothing() throws Exception {
    RpcService service =
        service()
            .options("Other", MethodOptions.DEFAULT.withConcurrencyLimit(ConcurrencyLimit.of(1)))
            .build();
    try (Server server =
        Fixtures.server().addService(service).concurrencyLimit(ConcurrencyLimit.of(2)).start()) {
      occupy(server);
      assertRefusedEverywhere(server, "Other", "Other's max_concurrency=1");
      assertThat(Wire.GRPC.call(Ops.target(server), "Echo", "free").message()).isEqualTo("free");
      release.countDown();
    }
  }

  @Test
  void theQueueForWorkersIsBounded() throws Exception {
    try (Server server = oneWorker(service()).limit(Limit.MAX_QUEUED_CALLS, 1).start();
        BaiduClient client = new BaiduClient(server.port())) {
      occupy(server);
      client.send(Fixtures.frame("Echo", 1, "queued"), Fixtures.frame("Echo", 2, ""));
      assertThat(client.read().errorCode()).isEqualTo(2004);
      assertRefusedEverywhere(server, "Echo", "maxQueuedCalls=1");
      release.countDown();
      assertThat(Fixtures.messageOf(client.read())).isEqualTo("queued");
    }
  }

  @Test
  void aCallWhoseDeadlinePassedInTheQueueNeverRuns() throws Exception {
    RpcService.Builder service =
        service().options("Echo", MethodOptions.DEFAULT.withTimeout(Duration.ofMillis(20)));
    try (Server server = oneWorker(service).start()) {
      occupy(server);
      for (Wire wire : Wire.values()) {
        assertThat(wire.call(Ops.target(server), "Echo", "").code())
            .isEqualTo(wire.code(1008, 504, 4));
      }
      release.countDown();
      assertThat(Wire.BAIDU_STD.call(Ops.target(server), "Other", "behind").message())
          .isEqualTo("behind");
      assertThat(echoes).hasValue(0);
    }
  }

  private static Server.Builder oneWorker(RpcService.Builder service) {
    return Fixtures.pooledServer()
        .addService(service.build())
        .ioThreads(1)
        .limit(Limit.MAX_WORKER_THREADS, 1);
  }
}
