package dev.oneport.server.client;

import static dev.oneport.server.client.Channels.HELLO;
import static dev.oneport.server.client.Channels.method;
import static dev.oneport.server.client.Channels.serve;
import static dev.oneport.server.client.Channels.to;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.bvar.Variable;
import dev.oneport.bvar.Variables;
import dev.oneport.client.Channel;
import dev.oneport.client.ChannelProtocol;
import dev.oneport.client.ClientController;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.wire.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class FailoverTest {
  private static RpcService.Builder withCollect(RpcService.Builder service) {
    return service.clientStreaming("Collect", Text.class, (cntl, requests) -> requests.read());
  }

  @ParameterizedTest
  @EnumSource
  void stoppingOneOfTwoServersUnderLoadFailsNoCallAndRepeatsNone(ChannelProtocol protocol)
      throws Exception {
    Map<String, Integer> runs = new ConcurrentHashMap<>();
    CountDownLatch busy = new CountDownLatch(300);
    RpcService.Builder service =
        withCollect(Fixtures.service())
            .unary(
                "Echo",
                Text.class,
                (cntl, request) -> {
                  runs.merge(request.getMessage(), 1, Integer::sum);
                  busy.countDown();
                  return request;
                });
    try (Server staying = serve(service);
        Server leaving = serve(service);
        Channel channel = to(protocol, staying, leaving).retryBudget(0, 1).build()) {
      AtomicInteger numbers = new AtomicInteger();
      AtomicBoolean stopped = new AtomicBoolean();
      Runnable load =
          () -> {
            for (int more = 3; more > 0; more -= stopped.get() ? 1 : 0) {
              List<Text> requests =
                  Stream.generate(() -> Fixtures.text("n" + numbers.incrementAndGet()))
                      .limit(16)
                      .toList();
              var calls = requests.stream().map(method(channel, "Echo")::callAsync).toList();
              if (protocol == ChannelProtocol.GRPC) {
                assertThat(method(channel, "Collect").open(HELLO).finish()).isEqualTo(HELLO);
              }
              assertThat(calls.stream().map(CompletableFuture::join)).isEqualTo(requests);
            }
          };
      var callers =
          Stream.generate(() -> CompletableFuture.runAsync(load, task -> new Thread(task).start()))
              .limit(3)
              .toList();
      assertThat(busy.await(60, TimeUnit.SECONDS)).isTrue();
      leaving.close();
      stopped.set(true);
      callers.forEach(CompletableFuture::join);
      assertThat(runs).hasSize(numbers.get());
      assertThat(Set.copyOf(runs.values())).containsExactly(1);
    }
  }

  @ParameterizedTest
  @EnumSource
  void anIdleChannelHearsOfADrainWithoutMakingACall(ChannelProtocol protocol) throws Exception {
    try (Server leaving = serve(Fixtures.echoService());
        Channel channel = to(protocol, leaving).name("idle").build()) {
      method(channel, "Echo").call(HELLO);
      leaving.close();
      Variable healthy = Variables.find("rpc_client_idle_healthy_server_count").orElseThrow();
      Await.until("the server is set aside", () -> healthy.number() == 0);
    }
  }

  @ParameterizedTest
  @CsvSource({"BAIDU_STD,Echo", "GRPC,Echo", "GRPC,Collect"})
  void aLimitersRefusalGoesToTheOtherServer(ChannelProtocol protocol, String name)
      throws Exception {
    CountDownLatch entered = new CountDownLatch(1);
    CompletableFuture<Text> release = new CompletableFuture<>();
    RpcService holding =
        withCollect(Fixtures.service())
            .unaryAsync(
                "Echo",
                Text.class,
                (cntl, request) -> {
                  entered.countDown();
                  return release;
                })
            .build();
    try (Server full =
            Fixtures.server().concurrencyLimit(ConcurrencyLimit.of(1)).addService(holding).start();
        Server free = serve(withCollect(Fixtures.echoService()));
        Channel occupant = to(protocol, full).build();
        Channel channel = to(protocol, full, free).build()) {
      method(occupant, "Echo").callAsync(HELLO);
      entered.await();
      List<Integer> attempts = new ArrayList<>();
      for (int i = 0; i < 2; i++) {
        ClientController controller = channel.newController();
        var method = method(channel, name);
        assertThat(
                name.equals("Echo")
                    ? method.call(controller, HELLO)
                    : method.open(controller, HELLO).finish())
            .isEqualTo(HELLO);
        attempts.add(controller.attempts());
      }
      assertThat(attempts).contains(2);
      release.complete(HELLO);
    }
  }
}
