package dev.oneport.client;

import static dev.oneport.client.Remotes.HELLO;
import static dev.oneport.client.Remotes.eventually;
import static dev.oneport.client.Remotes.failureOf;
import static dev.oneport.client.Remotes.method;
import static dev.oneport.client.Remotes.put;
import static dev.oneport.client.Remotes.to;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BalancerTest {
  private ScriptedServer a;
  private ScriptedServer b;
  private ScriptedServer c;

  @BeforeEach
  void start() throws IOException {
    a = ScriptedServer.named("a");
    b = ScriptedServer.named("b");
    c = ScriptedServer.named("c");
  }

  @AfterEach
  void stop() throws Exception {
    a.close();
    b.close();
    c.close();
  }

  @Test
  void roundRobinTakesTurnsOnOneConnectionEach() {
    try (Channel channel = to(a, b, c).build()) {
      assertThat(String.join("", Stream.generate(() -> put(channel)).limit(9).toList()))
          .isSubstringOf("abc".repeat(4));
      assertThat(List.of(a, b, c)).allSatisfy(server -> assertThat(server.sockets).hasSize(1));
    }
  }

  @Test
  void leastLoadedAvoidsAServerThatHoldsACall() {
    a.script = ScriptedServer.SILENT;
    try (Channel channel = to(a, b).balancer(Balancer.LEAST_LOADED).build()) {
      while (a.requests.isEmpty()) {
        CompletableFuture<?> call = method(channel, "Put").callAsync(HELLO);
        eventually(() -> call.isDone() || !a.requests.isEmpty());
      }
      assertThat(Stream.generate(() -> put(channel)).limit(30)).containsOnly("b");
    }
  }

  @Test
  void hashingSpreadsKeysAndMovesOnlyThoseOfAServerThatLeaves() {
    List<String> before = owners(a, b, c);
    assertThat(owners(c, a, b)).isEqualTo(before);
    for (String name : List.of("a", "b", "c")) {
      assertThat(Collections.frequency(before, name)).isBetween(20, 85);
    }
    List<String> after = owners(a, b);
    for (int i = 0; i < before.size(); i++) {
      assertThat(before.get(i)).isIn(after.get(i), "c");
    }
  }

  private static List<String> owners(ScriptedServer... servers) {
    try (Channel channel = to(servers).balancer(Balancer.CONSISTENT_HASH).build()) {
      var put = method(channel, "Put");
      return IntStream.range(0, 150)
          .mapToObj(i -> put.call(channel.newController().setHashKey("user" + i), HELLO).getText())
          .toList();
    }
  }

  @Test
  void hashingNeedsAKey() {
    try (Channel channel = to(a, b).balancer(Balancer.CONSISTENT_HASH).build()) {
      assertThat(failureOf(() -> put(channel)).text()).contains("setHashKey");
    }
  }
}
