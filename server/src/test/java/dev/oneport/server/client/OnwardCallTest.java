package dev.oneport.server.client;

import static dev.oneport.server.client.Channels.HELLO;
import static dev.oneport.server.client.Channels.failureOf;
import static dev.oneport.server.client.Channels.method;
import static dev.oneport.server.client.Channels.serve;
import static dev.oneport.server.client.Channels.to;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.oneport.client.Channel;
import dev.oneport.client.ChannelProtocol;
import dev.oneport.client.ClientController;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A caller, a front server whose handlers call onward, and a back server. */
class OnwardCallTest {
  private static final BlockingQueue<Controller> HELD = new LinkedBlockingQueue<>();
  private static final AtomicInteger FRONT_RUNS = new AtomicInteger();

  private static Server back;
  private static Server front;
  private static Server otherFront;
  private static Channel onward;
  private static volatile Handler.UnaryAsync<Text> behaviour;

  @BeforeAll
  static void start() {
    back =
        serve(
            Fixtures.service()
                .unaryAsync(
                    "Echo",
                    Text.class,
                    (cntl, request) -> {
                      HELD.add(cntl);
                      return new CompletableFuture<>();
                    })
                .unary(
                    "Other",
                    Text.class,
                    (cntl, request) -> {
                      if (request.equals(HELLO)) {
                        return Fixtures.text(cntl.timeLeft().toMillis() + " " + cntl.requestId());
                      }
                      throw new RpcException(ErrorCode.valueOf(request.getMessage()), "refused");
                    }));
    onward = to(ChannelProtocol.GRPC, back).build();
    RpcService.Builder service =
        Fixtures.service()
            .unaryAsync(
                "Echo",
                Text.class,
                (cntl, request) -> {
                  FRONT_RUNS.incrementAndGet();
                  return behaviour.handle(cntl, request);
                })
            .unaryAsync("Other", Text.class, (cntl, request) -> behaviour.handle(cntl, request))
            .nonBlocking("Other");
    front = serve(service);
    otherFront = serve(service);
  }

  @AfterAll
  static void stop() {
    front.close();
    otherFront.close();
    onward.close();
    back.close();
  }

  private static String[] timeAndIdSeenByBack() {
    try (Channel channel = to(ChannelProtocol.BAIDU_STD, front).build()) {
      ClientController controller =
          channel.newController().setTimeout(Duration.ofSeconds(5)).setRequestId("r1");
      return method(channel, "Echo").call(controller, HELLO).getMessage().split(" ", -1);
    }
  }

  @Test
  void inheritsTheDeadlineAndTheRequestId() {
    List<Handler.UnaryAsync<Text>> ways =
        List.of(
            (cntl, request) -> method(onward, "Other").callAsync(request),
            (cntl, request) ->
                CompletableFuture.supplyAsync(
                    () ->
                        method(onward, "Other")
                            .call(onward.newController().setParent(cntl), request)));
    for (Handler.UnaryAsync<Text> way : ways) {
      behaviour = way;
      String[] seen = timeAndIdSeenByBack();
      assertThat(Long.parseLong(seen[0])).isBetween(1L, 5000L);
      assertThat(seen[1]).isEqualTo("r1");
    }
  }

  @Test
  void aHugeRequestIdCostsNoConnection() {
    try (Channel channel = to(ChannelProtocol.BAIDU_STD, front).build();
        Channel shared = to(ChannelProtocol.BAIDU_STD, back).build()) {
      behaviour =
          (cntl, request) -> {
            ClientController own = shared.newController();
            own.requestMetadata().add("padding", "p".repeat(10_000));
            return method(shared, "Other").callAsync(own, request);
          };
      ClientController inherited = channel.newController().setRequestId("i".repeat(60_000));
      assertThat(method(channel, "Echo").call(inherited, HELLO).getMessage())
          .endsWith(" " + "i".repeat(256) + "...");
      ClientController given = shared.newController().setRequestId("i".repeat(70_000));
      assertThat(failureOf(() -> method(shared, "Other").call(given, HELLO)).code())
          .isEqualTo(ErrorCode.TOO_LARGE);
      assertThat(given.attempts()).isZero();
    }
  }

  @Test
  void aCallWithoutAParentHasItsOwn() {
    behaviour =
        (cntl, request) ->
            method(onward, "Other").callAsync(onward.newController().setParent(null), request);
    assertThat(Long.parseLong(timeAndIdSeenByBack()[0])).isGreaterThan(5001);
  }

  @Test
  void cancellationTravelsToTheLastServer() throws InterruptedException {
    behaviour = (cntl, request) -> method(onward, "Echo").callAsync(request);
    try (Channel channel = to(ChannelProtocol.GRPC, front).build()) {
      CompletableFuture<Text> call = method(channel, "Echo").callAsync(HELLO);
      CompletableFuture<Duration> leftWhenCancelled = new CompletableFuture<>();
      Controller last = HELD.take();
      last.onCancel(() -> leftWhenCancelled.complete(last.timeLeft()));
      call.cancel(false);
      assertThat(leftWhenCancelled.join()).isGreaterThan(Duration.ofSeconds(1));
    }
  }

  @ParameterizedTest
  @EnumSource
  void aRefusalThatAHandlerPassesOnIsNotRetried(ChannelProtocol protocol) {
    List<Handler.UnaryAsync<Text>> ways =
        List.of(
            (cntl, request) -> method(onward, "Other").callAsync(request),
            (cntl, request) -> {
              RpcException refusal = failureOf(() -> method(onward, "Other").call(request));
              cntl.setFailed(new RpcException(refusal.code(), "wrapped").withCause(refusal));
              return CompletableFuture.completedFuture(null);
            });
    try (Channel channel = to(protocol, front, otherFront).build()) {
      for (Handler.UnaryAsync<Text> way : ways) {
        behaviour = way;
        for (String code : List.of("STOPPING", "OVERLOADED", "OVERCROWDED", "RESOURCE_EXHAUSTED")) {
          FRONT_RUNS.set(0);
          RpcException failure = failureOf(() -> method(channel, "Echo").call(Fixtures.text(code)));
          assertThat(failure.brpcCode()).isEqualTo(2001);
          assertThat(failure.code())
              .isEqualTo(
                  code.startsWith("RES") ? ErrorCode.RESOURCE_EXHAUSTED : ErrorCode.UNAVAILABLE);
          assertThat(FRONT_RUNS).hasValue(1);
        }
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aHandlersOwnQuotaErrorIsNotRetried(ChannelProtocol protocol) {
    behaviour =
        (cntl, request) ->
            CompletableFuture.failedFuture(new RpcException(ErrorCode.RESOURCE_EXHAUSTED, "quota"));
    try (Channel channel = to(protocol, front, otherFront).build()) {
      assertThat(failureOf(() -> method(channel, "Echo").call(HELLO)).text())
          .endsWith("attempt 1: quota");
    }
  }

  @Test
  void aNonBlockingHandlerCannotMakeABlockingCall() {
    behaviour =
        (cntl, request) ->
            CompletableFuture.completedFuture(
                Fixtures.text(
                    catchThrowable(() -> method(onward, "Other").call(request)).getMessage()));
    try (Channel channel = to(ChannelProtocol.BAIDU_STD, front).build()) {
      assertThat(method(channel, "Other").call(HELLO).getMessage())
          .contains("would block an I/O thread");
    }
  }
}
