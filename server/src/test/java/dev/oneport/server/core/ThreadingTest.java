package dev.oneport.server.core;

import static dev.oneport.server.fixture.Fixtures.frame;
import static dev.oneport.server.fixture.Fixtures.messageOf;
import static dev.oneport.server.fixture.Fixtures.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.oneport.bvar.Variable;
import dev.oneport.bvar.Variables;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.internal.call.CurrentCall;
import dev.oneport.protocol.internal.call.ServerCall;
import dev.oneport.protocol.internal.thread.IoLoop;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ThreadingTest {
  private static final Handler.Unary<Text> THREAD_NAME =
      (cntl, request) -> text(Thread.currentThread().getName());

  @Test
  void aQuickCallOvertakesAHundredBlockedOnes() throws Exception {
    CountDownLatch blocked = new CountDownLatch(100);
    CountDownLatch release = new CountDownLatch(1);
    RpcService service =
        Fixtures.echoService()
            .unary(
                "Other",
                Text.class,
                (cntl, request) -> {
                  blocked.countDown();
                  release.await();
                  return request;
                })
            .build();
    try (Server server = Fixtures.server().addService(service).start();
        BaiduClient client = new BaiduClient(server.port())) {
      client.send(
          IntStream.rangeClosed(0, 100)
              .mapToObj(id -> frame(id < 100 ? "Other" : "Echo", id, "n" + id))
              .toArray(BaiduFrame[]::new));
      assertThat(messageOf(client.read())).isEqualTo("n100");
      blocked.await();
      assertThat(messageOf(client.call(frame("Echo", 101, "again")))).isEqualTo("again");
      release.countDown();
      for (int i = 0; i < 100; i++) {
        assertThat(client.read().meta().getCorrelationId()).isLessThan(100);
      }
    }
  }

  @Test
  void runsEachHandlerWhereItWasAskedTo() throws Exception {
    RpcService service =
        Fixtures.service()
            .unary("Echo", Text.class, THREAD_NAME)
            .unary("Other", Text.class, THREAD_NAME)
            .nonBlocking("Other")
            .build();
    ExecutorService own = Executors.newSingleThreadExecutor(task -> new Thread(task, "mine"));
    try (Server pooled = Fixtures.pooledServer().addService(service).start();
        Server custom = Fixtures.server().executor(own).addService(service).start();
        BaiduClient toPooled = new BaiduClient(pooled.port());
        BaiduClient toCustom = new BaiduClient(custom.port())) {
      assertThat(messageOf(toPooled.call(frame("Echo", 1, "")))).contains("-worker-");
      assertThat(messageOf(toPooled.call(frame("Other", 2, "")))).contains("-io-");
      assertThat(messageOf(toPooled.call(frame("Other", 3, "x".repeat(1 << 20))))).contains("-io-");
      assertThat(messageOf(toCustom.call(frame("Echo", 1, "")))).isEqualTo("mine");
      own.shutdown();
      assertThat(toCustom.call(frame("Echo", 2, "")).errorCode()).isEqualTo(2004);
      assertThat(messageOf(toCustom.call(frame("Other", 3, "")))).contains("-io-");
    }
  }

  @Test
  void anAsyncHandlerKeepsItsAttachmentPastTheDeadline() throws Exception {
    CompletableFuture<Controller> cancelled = new CompletableFuture<>();
    CompletableFuture<Text> response = new CompletableFuture<>();
    RpcService service =
        Fixtures.echoService()
            .unaryAsync(
                "Other",
                Text.class,
                (cntl, request) -> {
                  cntl.onCancel(() -> cancelled.complete(cntl));
                  return response;
                })
            .nonBlocking()
            .build();
    try (Server server = Fixtures.server().addService(service).start();
        BaiduClient client = new BaiduClient(server.port())) {
      client.call(frame("Echo", 1, "loads the classes"));
      BaiduFrame request = frame("Other", 2, "").withAttachment(ByteString.copyFromUtf8("kept"));
      assertThat(
              client
                  .call(request.with(meta -> meta.getRequestBuilder().setTimeoutMs(200)))
                  .errorCode())
          .isEqualTo(1008);
      Controller cntl = cancelled.get();
      assertThat(cntl.isCanceled()).isTrue();
      assertThat(cntl.timeLeft()).isZero();
      assertThat(cntl.requestAttachment().toString(UTF_8)).isEqualTo("kept");
      cntl.responseAttachment().writeByte(1);
      response.complete(text("late"));
      assertThat(client.call(frame("Echo", 3, "")).meta().getCorrelationId()).isEqualTo(3);
    }
  }

  @Test
  void aHandlerLearnsThatItsPeerLeft() throws Exception {
    CountDownLatch entered = new CountDownLatch(1);
    CompletableFuture<Boolean> cancelled = new CompletableFuture<>();
    Handler.Unary<Text> waiting =
        (cntl, request) -> {
          cntl.notifyOnCancel(unused -> cancelled.complete(cntl.isCanceled()));
          entered.countDown();
          return text(cancelled.get().toString());
        };
    try (Server server =
        Fixtures.server()
            .addService(Fixtures.service().unary("Echo", Text.class, waiting).build())
            .start()) {
      try (BaiduClient client = new BaiduClient(server.port())) {
        client.send(frame("Echo", 1, ""));
        entered.await();
      }
      assertThat(cancelled.get()).isTrue();
    }
  }

  @Test
  void aLoopThatAlwaysHasWorkStillReadsItsSockets() throws Exception {
    AtomicInteger rounds = new AtomicInteger();
    CompletableFuture<Integer> roundsAtEcho = new CompletableFuture<>();
    Handler.Unary<Text> keepsTheLoopBusy =
        (cntl, request) -> {
          repeat(((ServerCall) cntl).connection().loop(), rounds, roundsAtEcho);
          return request;
        };
    Handler.Unary<Text> notesTheRound =
        (cntl, request) -> {
          roundsAtEcho.complete(rounds.get());
          return request;
        };
    RpcService service =
        Fixtures.service()
            .unary("Other", Text.class, keepsTheLoopBusy)
            .unary("Echo", Text.class, notesTheRound)
            .nonBlocking()
            .build();
    try (Server server = Fixtures.server().addService(service).start();
        BaiduClient client = new BaiduClient(server.port())) {
      client.call(frame("Other", 1, ""));
      client.send(frame("Echo", 2, ""));
      int roundsAtSend = rounds.get();
      assertThat(roundsAtEcho.get() - roundsAtSend).isLessThan(200);
    }
  }

  /** Leaves a task for each next round, as a stream does whose reader keeps up. */
  private static void repeat(IoLoop loop, AtomicInteger rounds, Future<?> until) {
    if (!until.isDone()) {
      rounds.incrementAndGet();
      LockSupport.parkNanos(1_000_000);
      loop.execute(() -> loop.atRoundEnd(() -> repeat(loop, rounds, until)));
    }
  }

  @Test
  void theWatchdogCountsAStalledLoop() throws Exception {
    CompletableFuture<Variable> stalls = new CompletableFuture<>();
    AtomicBoolean sawHandler = new AtomicBoolean();
    Handler.Unary<Text> holdsTheLoop =
        (cntl, request) -> {
          sawHandler.set(CurrentCall.isOn(Thread.currentThread().getStackTrace()));
          while (stalls.get().number() == 0) {
            LockSupport.parkNanos(1_000_000);
          }
          return request;
        };
    try (Server server =
            Fixtures.server()
                .addService(
                    Fixtures.service()
                        .unary("Echo", Text.class, holdsTheLoop)
                        .nonBlocking()
                        .build())
                .start();
        BaiduClient client = new BaiduClient(server.port())) {
      stalls.complete(
          Variables.find("rpc_server_" + server.port() + "_io_thread_stall_count").orElseThrow());
      assertThat(messageOf(client.call(frame("Echo", 1, "done")))).isEqualTo("done");
      assertThat(stalls.get().number()).isPositive();
      assertThat(sawHandler).isTrue();
      assertThat(CurrentCall.isOn(Thread.currentThread().getStackTrace())).isFalse();
    }
  }
}
