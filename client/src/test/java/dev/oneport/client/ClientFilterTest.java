package dev.oneport.client;

import static dev.oneport.client.Remotes.HELLO;
import static dev.oneport.client.Remotes.SERVICE;
import static dev.oneport.client.Remotes.failureOf;
import static dev.oneport.client.Remotes.method;
import static dev.oneport.client.Remotes.note;
import static dev.oneport.client.Remotes.put;
import static dev.oneport.client.Remotes.to;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Empty;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClientFilterTest {
  private final List<String> seen = new CopyOnWriteArrayList<>();
  private ScriptedServer server;

  @TempDir Path folder;

  @BeforeEach
  void start() throws IOException {
    server = ScriptedServer.named("fine");
  }

  @AfterEach
  void stop() throws Exception {
    server.close();
  }

  private ClientFilter noting(String name) {
    return (controller, request, next) -> {
      seen.add(name);
      return next.call(request).whenComplete((response, failure) -> seen.add("/" + name));
    };
  }

  private Channel.Builder configured(String yaml) throws IOException {
    return Channel.builder()
        .config(Files.writeString(folder.resolve("oneport.yaml"), yaml))
        .registerFilter("a", noting("a"))
        .registerFilter("b", noting("b"));
  }

  @Test
  void runInTheOrderChannelServiceMethodWithTheFilesFirst() throws IOException {
    String yaml =
        """
        server:
          port: 1
        client:
          filter: [a]
          timeout: 1h
          service:
            - name: remote.Remote
              filter: [b, a]
              timeout: 20s
        """;
    try (Channel channel =
        configured(yaml)
            .target(server.address())
            .options(SERVICE, "Put", CallOptions.DEFAULT.withFilter(noting("method")))
            .options(SERVICE, CallOptions.DEFAULT.withFilter(noting("service")))
            .filter(noting("channel"))
            .build()) {
      put(channel);
      assertThat(String.join(" ", seen))
          .isEqualTo("a channel b service method /method /service /b /channel /a");
      assertThat(server.requests.remove().meta().getRequest().getTimeoutMs())
          .isBetween(10_001, 20_000);
    }
  }

  @Test
  void aNamedChannelTakesItsTargetFromTheFile() throws IOException {
    String yaml =
        """
        client:
          service:
            - {name: users, target: "%s", filter: [b], balancer: least_loaded}
            - {name: other, target: "127.0.0.1:1", protocol: grpc, filter: [a]}
        """
            .formatted(server.address());
    try (Channel channel = configured(yaml).name("users").build()) {
      assertThat(put(channel)).isEqualTo("fine");
      assertThat(seen).containsExactly("b", "/b");
    }
  }

  @Test
  void theFileActsWhereItIsReadAndTheInnermostLevelWins() throws IOException {
    Path wide = Files.writeString(folder.resolve("wide.yaml"), "client: {timeout: 20m}");
    Path inner =
        Files.writeString(
            folder.resolve("inner.yaml"), "client: {service: [{name: Remote, timeout: 20m}]}");
    CallOptions code = CallOptions.DEFAULT.withTimeout(Duration.ofMinutes(10));
    assertThat(minutesGiven(to(server).options(code).config(wide))).isEqualTo(20);
    assertThat(minutesGiven(to(server).config(wide).options(code))).isEqualTo(10);
    assertThat(minutesGiven(to(server).options(SERVICE, code).config(wide))).isEqualTo(10);
    assertThat(minutesGiven(to(server).config(inner).options(SERVICE, code))).isEqualTo(20);
    assertThat(minutesGiven(to(server).options(SERVICE, "Put", code).config(inner))).isEqualTo(10);
    assertThatThrownBy(() -> to(server).config(wide).config(inner))
        .hasMessageContaining("one configuration file");
  }

  private long minutesGiven(Channel.Builder builder) {
    try (Channel channel = builder.build()) {
      put(channel);
      return Math.round(server.requests.remove().meta().getRequest().getTimeoutMs() / 60_000.0);
    }
  }

  @Test
  void aLaterTargetReplacesTheFiles() throws Exception {
    ScriptedServer other = ScriptedServer.named("other");
    String yaml = "client: {service: [{name: users, target: '" + other.address() + "'}]}";
    try (Channel channel = configured(yaml).name("users").target(server.address()).build()) {
      assertThat(put(channel)).isEqualTo("fine");
    } finally {
      other.close();
    }
  }

  @Test
  void theFileCanSayThatAServiceMustNotRunTwice() throws IOException {
    server.script = ScriptedServer.HANG_UP;
    try (Channel channel =
        configured("client: {service: [{name: Remote, idempotent: false}]}")
            .target(server.address())
            .options(CallOptions.DEFAULT.withIdempotent())
            .build()) {
      assertThat(failureOf(() -> put(channel)).code()).isEqualTo(ErrorCode.UNAVAILABLE);
      assertThat(server.requests).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "filter: [c]|accepted: a, b",
        "stream_filter: [a]|unknown client stream filter",
        "filters: [a]|unknown key",
        "timeout: 0|must be positive",
        "max_retries: -1|from 0 to 100",
        "service: [{name: x, protocol: http}]|[baidu_std, grpc]",
        "service: [{name: x}, {name: x}]|already on line 2",
        "service: [{target: x}]|name: expected text"
      })
  void aFaultInTheFileNamesItsLine(String line, String reason) {
    assertThatThrownBy(() -> configured("client:\n  " + line).target(server.address()).build())
        .hasMessageContainingAll("oneport.yaml:2: ", reason);
  }

  @Test
  void mayChangeTheCallRepeatItOrAnswerIt() {
    ClientFilter filter =
        ClientFilter.blocking(
            (controller, request, next) -> {
              if (controller.method().getName().equals("Get")) {
                return note("cached");
              }
              controller.requestMetadata().set("try", "1");
              assertThatThrownBy(() -> next.apply(request)).hasMessageEndingWith("once");
              server.script = ScriptedServer.says("again");
              controller.requestMetadata().set("try", "2");
              return next.apply(note("changed"));
            });
    server.script = ScriptedServer.fails(7, "once");
    try (Channel channel = to(server).filter(filter).build()) {
      ClientController controller = channel.newController();
      assertThat(method(channel, "Get").call(HELLO).getText()).isEqualTo("cached");
      assertThat(method(channel, "Put").call(controller, HELLO).getText()).isEqualTo("again");
      assertThat(controller.failed()).isFalse();
      assertThat(server.requests)
          .extracting(sent -> sent.meta().getUserFieldsOrThrow("try"))
          .containsExactly("1", "2");
      assertThat(List.copyOf(server.requests).get(1).payload())
          .isEqualTo(note("changed").toByteString());
    }
  }

  @Test
  void blockingFiltersFinishWithMoreCallsThanWorkers() {
    server.script = ScriptedServer.says("x".repeat(70_000)); // Large enough to want a worker.
    ClientFilter waits = ClientFilter.blocking((controller, request, next) -> next.apply(request));
    try (Channel channel = to(server).filter(waits).limit(Limit.MAX_WORKER_THREADS, 2).build()) {
      var calls = Stream.generate(() -> method(channel, "Put").callAsync(HELLO)).limit(20).toList();
      assertThat(calls).allSatisfy(call -> assertThat(call.join().getText()).hasSize(70_000));
    }
  }

  @Test
  void aFaultyFilterFailsOnlyItsCall() {
    List<ClientFilter> faulty =
        List.of(
            (controller, request, next) -> null,
            (controller, request, next) -> next.call(null),
            (controller, request, next) ->
                CompletableFuture.completedFuture(Empty.getDefaultInstance()),
            (controller, request, next) -> {
              throw new IOException("secret");
            });
    for (ClientFilter filter : faulty) {
      try (Channel channel =
          to(server).options(SERVICE, "Get", CallOptions.DEFAULT.withFilter(filter)).build()) {
        RpcException failure = failureOf(method(channel, "Get").callAsync(HELLO)::join);
        assertThat(failure.code()).isEqualTo(ErrorCode.INTERNAL);
        assertThat(failure.text()).contains("client filter").doesNotContain("secret");
        assertThat(put(channel)).isEqualTo("fine");
      }
    }
  }
}
