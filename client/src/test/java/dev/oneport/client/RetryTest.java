package dev.oneport.client;

import static dev.oneport.client.Remotes.HELLO;
import static dev.oneport.client.Remotes.SERVICE;
import static dev.oneport.client.Remotes.eventually;
import static dev.oneport.client.Remotes.failureOf;
import static dev.oneport.client.Remotes.method;
import static dev.oneport.client.Remotes.to;
import static dev.oneport.client.Remotes.variable;
import static dev.oneport.client.ScriptedServer.HANG_UP;
import static dev.oneport.client.ScriptedServer.SILENT;
import static dev.oneport.client.ScriptedServer.fails;
import static dev.oneport.client.ScriptedServer.named;
import static dev.oneport.client.ScriptedServer.says;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.outgoing.Outgoing;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RetryTest {
  private ScriptedServer first;
  private ScriptedServer second;
  private Channel channel;
  private ClientController controller;

  /** Hashing makes the order certain: {@code first} is whichever server the key chooses. */
  private void start(Consumer<Channel.Builder> settings) throws IOException {
    ScriptedServer a = named("a");
    ScriptedServer b = named("b");
    Channel.Builder builder = to(a, b).name("retry").balancer(Balancer.CONSISTENT_HASH);
    settings.accept(builder);
    channel = builder.build();
    controller = channel.newController().setHashKey("key");
    first = call("Put").equals("a") ? a : b;
    second = first == a ? b : a;
    second.script = says("second");
    first.requests.clear();
  }

  private String call(String name) {
    return method(channel, name).call(controller, HELLO).getText();
  }

  @AfterEach
  void stop() throws Exception {
    channel.close();
    first.close();
    second.close();
  }

  @ParameterizedTest
  @ValueSource(ints = {2003, 2004, 1011})
  void aRefusalGoesToAnotherServer(int code) throws Exception {
    start(builder -> {});
    first.script = fails(code, "no");
    assertThat(call("Put")).isEqualTo("second");
    assertThat(controller.attempts()).isEqualTo(2);
    assertThat(variable("rpc_client_retry_retry_count")).isOne();
  }

  @ParameterizedTest
  @ValueSource(ints = {2001, 1008, 1009, 111, 4242})
  void otherErrorsAreFinalEvenWhenIdempotent(int code) throws Exception {
    start(builder -> {});
    first.script = fails(code, "no");
    assertThat(failureOf(() -> call("Get")).brpcCode()).isEqualTo(code);
    assertThat(second.requests).isEmpty();
  }

  @Test
  void aBrokenConnectionIsNotRetried() throws Exception {
    start(builder -> {});
    first.script = HANG_UP;
    RpcException failure = failureOf(() -> call("Put"));
    assertThat(failure.code()).isEqualTo(ErrorCode.UNAVAILABLE);
    assertThat(failure.text())
        .startsWith(
            "remote.Remote.Put on " + first.address() + ", attempt 1: The connection was lost");
    assertThat(second.requests).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Get", "Put"})
  void unlessTheProtoOrTheCodeSaysIdempotent(String name) throws Exception {
    start(builder -> builder.options(SERVICE, "Put", CallOptions.DEFAULT.withIdempotent()));
    first.script = HANG_UP;
    assertThat(call(name)).isEqualTo("second");
  }

  @Test
  void theErrorNamesEveryAttemptAndNoServerIsAskedTwice() throws Exception {
    start(builder -> {});
    first.script = fails(2004, "full");
    second.script = fails(2004, "also full");
    RpcException failure = failureOf(() -> call("Put"));
    assertThat(failure.code()).isEqualTo(ErrorCode.OVERLOADED);
    assertThat(failure.text())
        .isEqualTo(
            "remote.Remote.Put on %s, attempt 2: also full; attempt 1 on %s: full",
            second.address(), first.address());
  }

  @Test
  void retriesCanBeSwitchedOff() throws Exception {
    start(builder -> builder.options(CallOptions.DEFAULT.withMaxRetries(0)));
    first.script = fails(2004, "full");
    assertThat(failureOf(() -> call("Put")).code()).isEqualTo(ErrorCode.OVERLOADED);
  }

  @Test
  void theBudgetBoundsRetriesInAnOutage() throws Exception {
    start(builder -> builder.retryBudget(0.125, 2));
    first.script = fails(2004, "full");
    second.script = first.script;
    for (int i = 0; i < 81; i++) {
      failureOf(() -> call("Put"));
    }
    assertThat(second.requests).hasSize(2 + 80 / 8);
    assertThat(failureOf(() -> call("Put")).text()).contains("the retry budget is used up");
  }

  @Test
  void aDrainMovesAllItsCallsWhateverTheBudget() throws Exception {
    start(builder -> builder.retryBudget(0, 1));
    CountDownLatch allSent = new CountDownLatch(1);
    first.script =
        request -> {
          allSent.await();
          return fails(2003, "stopping").answer(request);
        };
    var calls =
        Stream.generate(() -> channel.newController().setHashKey("key"))
            .limit(50)
            .map(each -> method(channel, "Put").callAsync(each, HELLO))
            .toList();
    allSent.countDown();
    assertThat(calls).allSatisfy(call -> assertThat(call.join().getText()).isEqualTo("second"));
  }

  @Test
  void oneDeadlineCoversAllAttemptsAndEachIsToldWhatIsLeft() throws Exception {
    start(builder -> {});
    first.script =
        request -> {
          Thread.sleep(100);
          return fails(2004, "full").answer(request);
        };
    second.script = SILENT;
    controller.setTimeout(Duration.ofMillis(600));
    assertThat(failureOf(() -> call("Put")).text())
        .contains("attempt 2: The deadline of 600 ms passed");
    assertThat(first.requests.take().meta().getRequest().getTimeoutMs()).isBetween(1, 600);
    assertThat(second.requests.take().meta().getRequest().getTimeoutMs()).isBetween(1, 500);
  }

  @Test
  void onlyAnIdempotentCallGetsABackup() throws Exception {
    start(builder -> builder.options(CallOptions.DEFAULT.withBackupAfter(Duration.ofMillis(5))));
    first.script = SILENT;
    assertThat(call("Get")).isEqualTo("second");
    assertThat(controller.remoteAddress().getPort()).isEqualTo(second.port());
    controller.setTimeout(Duration.ofMillis(100));
    assertThat(failureOf(() -> call("Put")).code()).isEqualTo(ErrorCode.DEADLINE_EXCEEDED);
    assertThat(variable("rpc_client_retry_backup_count")).isOne();
  }

  @Test
  void backupsLeavePartOfTheBudgetToRetries() throws Exception {
    start(
        builder ->
            builder
                .retryBudget(0, 2)
                .options(CallOptions.DEFAULT.withBackupAfter(Duration.ofMillis(5))));
    first.script = SILENT;
    assertThat(call("Get")).isEqualTo("second");
    controller.setTimeout(Duration.ofMillis(50));
    assertThat(failureOf(() -> call("Get")).code()).isEqualTo(ErrorCode.DEADLINE_EXCEEDED);
    first.script = fails(2004, "full");
    controller.setTimeout(Duration.ofSeconds(10));
    assertThat(call("Put")).isEqualTo("second");
  }

  @Test
  void aFailedBackupLeavesTheFirstAttemptRunning() throws Exception {
    start(builder -> builder.options(CallOptions.DEFAULT.withBackupAfter(Duration.ofMillis(5))));
    second.script = HANG_UP;
    first.script =
        request -> {
          eventually(() -> second.sockets.size() == 2); // The probe that follows the failure.
          return says("slow").answer(request);
        };
    assertThat(call("Get")).isEqualTo("slow");
  }

  @Test
  void aServerThatIsDownIsSetAsideAndProbed() throws Exception {
    start(builder -> {});
    first.stop();
    eventually(() -> Outgoing.connections().isEmpty());
    assertThat(call("Put")).isEqualTo("second");
    assertThat(controller.attempts()).isEqualTo(2);
    assertThat(call("Put")).isEqualTo("second");
    assertThat(controller.attempts()).isOne();

    first = new ScriptedServer(first.port(), says("back"));
    eventually(() -> variable("rpc_client_retry_healthy_server_count") == 2);
    assertThat(call("Put")).isEqualTo("back");
  }

  @Test
  void aServerThatFallsSilentLosesItsConnection() throws Exception {
    start(builder -> {});
    first.script = SILENT;
    controller.setTimeout(Duration.ofMillis(20));
    eventually(() -> catchThrowable(() -> call("Put")) == null);
    assertThat(controller.remoteAddress().getPort()).isEqualTo(second.port());
  }

  @Test
  void withAllServersDownACallFailsAndTheNextFindsOneThatIsBack() throws Exception {
    start(builder -> {});
    first.stop();
    second.stop();
    eventually(() -> Outgoing.connections().isEmpty());
    assertThat(failureOf(() -> call("Put")).text())
        .contains(first.address(), second.address(), "Cannot connect: Connection refused");
    second = new ScriptedServer(second.port(), says("back"));
    assertThat(call("Put")).isEqualTo("back");
  }
}
