package dev.oneport.server.filter;

import static dev.oneport.server.fixture.Fixtures.frame;
import static dev.oneport.server.fixture.Fixtures.messageOf;
import static dev.oneport.server.fixture.Fixtures.text;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.server.AccessLog;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Filters that use {@code next} in unusual ways, over baidu_std, which has attachments. */
class AsyncFilterTest {
  private static final ByteString TAIL = ByteString.copyFromUtf8("tail");

  private final ExecutorService foreign = Executors.newSingleThreadExecutor();
  private final ServerFilter hopping =
      (cntl, request, next) ->
          CompletableFuture.supplyAsync(() -> next.call(request), foreign)
              .thenCompose(rest -> rest);
  private final ServerFilter straight = ServerFilter.blocking((cntl, in, next) -> next.apply(in));
  private final Server.Builder builder = Fixtures.pooledServer().ioThreads(1);
  private final CountDownLatch watched = new CountDownLatch(1);
  private final CountDownLatch cancelled = new CountDownLatch(1);
  private Server server;
  private BaiduClient client;

  private void start(RpcService.Builder service) throws IOException {
    server = builder.addService(service.build()).start();
    client = new BaiduClient(server.port());
  }

  @AfterEach
  void stop() throws IOException {
    client.close();
    server.close();
    foreign.shutdownNow();
  }

  /** Lets the test know when a call has come this far, and when it has been given up. */
  private void watch(Controller cntl) {
    cntl.onCancel(cancelled::countDown);
    watched.countDown();
  }

  /** Resets the connection once the call is being watched, and opens another. */
  private void sendAndLeave(BaiduFrame request) throws Exception {
    client.send(request);
    watched.await();
    client.socket().setSoLinger(true, 0);
    client.close();
    cancelled.await();
    client = new BaiduClient(server.port());
  }

  private static RpcService.Builder threadTeller() {
    return Fixtures.service()
        .unary("Echo", Text.class, (cntl, in) -> text(Thread.currentThread().getName()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void nextFromAForeignThreadRunsTheHandlerWhereItBelongs(boolean nonBlocking) throws IOException {
    start((nonBlocking ? threadTeller().nonBlocking() : threadTeller()).filter(hopping));
    assertThat(messageOf(client.call(frame("Echo", 1, ""))))
        .contains(nonBlocking ? "-io-" : "-worker");
  }

  @Test
  void aBlockingFilterTakesANonBlockingMethodOffTheIoThread() throws IOException {
    start(threadTeller().nonBlocking().filter(straight));
    assertThat(messageOf(client.call(frame("Echo", 1, "")))).contains("-worker");
  }

  @Test
  void blockingFiltersAroundAsyncOnesNeedNoSecondWorker() throws IOException {
    builder.limit(Limit.MAX_WORKER_THREADS, 1).filter(straight).filter(hopping);
    start(Fixtures.echoService().filter(straight).filter(hopping));
    for (int i = 0; i < 50; i++) {
      client.send(frame("Echo", i, "n" + i));
    }
    for (int i = 0; i < 50; i++) {
      BaiduFrame reply = client.read();
      assertThat(messageOf(reply)).isEqualTo("n" + reply.meta().getCorrelationId());
    }
  }

  @Test
  void aBlockingFilterGivesItsWorkerBackWhenTheCallIsGivenUp() throws Exception {
    builder.limit(Limit.MAX_WORKER_THREADS, 1).filter(straight);
    start(
        Fixtures.echoService()
            .unaryAsync(
                "Other",
                Text.class,
                (cntl, in) -> {
                  watch(cntl);
                  return new CompletableFuture<Text>();
                }));
    sendAndLeave(frame("Other", 1, ""));
    assertThat(messageOf(client.call(frame("Echo", 2, "free")))).isEqualTo("free");
  }

  @Test
  void theAccessLogHasWhatTheCallerWasToldAndItsIdAsText() throws Exception {
    CompletableFuture<String> line = new CompletableFuture<>();
    Handler.UnaryAsync<Text> late =
        (cntl, in) -> {
          CompletableFuture<Text> reply = new CompletableFuture<>();
          cntl.onCancel(() -> reply.complete(in));
          watch(cntl);
          return reply;
        };
    start(
        Fixtures.service()
            .unaryAsync("Echo", Text.class, late)
            .nonBlocking()
            .filter(new AccessLog(line::complete)));
    String id = "a code=OK\r\n" + "\"".repeat(300);
    sendAndLeave(frame("Echo", 1, "").with(m -> m.getRequestBuilder().setRequestId(id)));
    assertThat(line.get())
        .contains(" code=CANCELLED ", " id=\"a code=OK\\u000d\\u000a\\\"")
        .contains("\\\"...\" error=\"");
  }

  @Test
  void nextMayBeCalledAgainAfterAFailure() throws IOException {
    AtomicInteger tries = new AtomicInteger();
    start(
        Fixtures.service()
            .filter((cntl, in, next) -> next.call(in).exceptionallyCompose(e -> next.call(in)))
            .unary(
                "Echo",
                Text.class,
                (cntl, in) -> {
                  if (tries.incrementAndGet() == 1) {
                    cntl.setFailed("first try");
                  }
                  return text("try " + tries);
                }));
    assertThat(messageOf(client.call(frame("Echo", 1, "")))).isEqualTo("try 2");
  }

  @Test
  void nextAfterTheEndRunsNothing() throws Exception {
    CompletableFuture<ServerFilter.Next> kept = new CompletableFuture<>();
    AtomicInteger inner = new AtomicInteger();
    builder.filter(
        (cntl, in, next) -> {
          cntl.notifyOnCancel(ended -> kept.complete(next));
          return completedFuture(in);
        });
    start(
        Fixtures.echoService()
            .filter((c, in, next) -> completedFuture(text("" + inner.incrementAndGet()))));
    assertThat(messageOf(client.call(frame("Echo", 1, "own")))).isEqualTo("own");
    assertThatThrownBy(() -> kept.get().call(text("")).toCompletableFuture().get())
        .hasMessageContaining("The call has ended");
    assertThat(inner).hasValue(0);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void attachmentsOutliveAnEarlyAnswer(boolean slowStepIsAFilter) throws Exception {
    CompletableFuture<Controller> entered = new CompletableFuture<>();
    CompletableFuture<Message> slow = new CompletableFuture<>();
    CountDownLatch over = new CountDownLatch(1);
    Handler.UnaryAsync<Text> step =
        (cntl, in) -> {
          cntl.notifyOnCancel(ended -> over.countDown());
          cntl.responseAttachment().writeByte(1);
          entered.complete(cntl);
          return slow;
        };
    RpcService.Builder service =
        Fixtures.echoService()
            .unaryAsync("Other", Text.class, step)
            .filter(
                (cntl, in, next) ->
                    next.call(in).applyToEither(completedFuture(text("early")), r -> r),
                "Other");
    if (slowStepIsAFilter) {
      service.filter((cntl, in, next) -> step.handle(cntl, (Text) in).thenApply(r -> r), "Other");
    }
    start(service);
    BaiduFrame reply = client.call(frame("Other", 1, "").withAttachment(TAIL));
    assertThat(messageOf(reply)).isEqualTo("early");
    assertThat(reply.attachment()).isEmpty();
    client.call(frame("Echo", 2, "a later round of the loop"));
    assertThat(entered.get().requestAttachment().toString(UTF_8)).isEqualTo("tail");
    ByteBuf written = entered.get().responseAttachment().writeByte(2);
    slow.complete(text("late"));
    over.await();
    assertThat(written.refCnt()).isZero();
  }

  @Test
  void aFilterThatNeverAnswersCostsNeitherAPlaceNorABuffer() throws Exception {
    AtomicReference<ByteBuf> buffer = new AtomicReference<>();
    ServerFilter silent =
        (cntl, in, next) -> {
          buffer.set(Unpooled.buffer(1));
          cntl.setResponseAttachment(buffer.get());
          watch(cntl);
          return new CompletableFuture<>();
        };
    builder.concurrencyLimit(ConcurrencyLimit.of(1));
    start(Fixtures.echoService().nonBlocking().filter(silent, "Other"));
    sendAndLeave(frame("Other", 1, "").withAttachment(TAIL));
    assertThat(messageOf(client.call(frame("Echo", 2, "free")))).isEqualTo("free");
    for (int i = 0; i < 50 && buffer.get().refCnt() != 0; i++) {
      System.gc();
      client.call(frame("Echo", 3, "a later round of the loop"));
    }
    assertThat(buffer.get().refCnt()).isZero();
  }

  @Test
  void aHandlerBehindAnAsyncFilterKeepsItsPlaceUntilItReturns() throws Exception {
    CompletableFuture<Text> release = new CompletableFuture<>();
    builder.concurrencyLimit(ConcurrencyLimit.of(1)).filter(hopping);
    start(
        Fixtures.echoService()
            .unary(
                "Other",
                Text.class,
                (cntl, in) -> {
                  watch(cntl);
                  return release.get();
                }));
    sendAndLeave(frame("Other", 1, ""));
    int refusal = client.call(frame("Echo", 2, "")).errorCode();
    release.complete(text(""));
    assertThat(refusal).isEqualTo(ErrorCode.OVERLOADED.brpcCode());
  }
}
