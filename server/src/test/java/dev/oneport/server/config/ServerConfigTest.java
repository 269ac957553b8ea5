package dev.oneport.server.config;

import static dev.oneport.server.fixture.Fixtures.frame;
import static dev.oneport.server.fixture.Fixtures.messageOf;
import static dev.oneport.server.fixture.Fixtures.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServerConfigTest {
  @TempDir Path folder;

  private Path file(String yaml) throws IOException {
    return Files.writeString(folder.resolve("app.yaml"), yaml);
  }

  private static ServerFilter adding(String mark) {
    return (cntl, request, next) -> next.call(text(((Text) request).getMessage() + " " + mark));
  }

  private static BaiduFrame call(Server server, String method, String message) throws IOException {
    try (BaiduClient client = new BaiduClient(server.port())) {
      return client.call(frame(method, 1, message));
    }
  }

  /** Echo tells its time left in whole minutes, rounded up, and Other its kind of thread. */
  private static RpcService.Builder reporting() {
    return Fixtures.service()
        .unary("Echo", Text.class, (cntl, in) -> text("" + (cntl.timeLeft().toMinutes() + 1)))
        .unary("Other", Text.class, (cntl, in) -> text(Thread.currentThread().getName()));
  }

  @Test
  void atEachLevelListedFiltersRunBeforeThoseOfCode() throws IOException {
    RpcService service =
        Fixtures.echoService()
            .unary("Other", Text.class, (cntl, request) -> request)
            .filter(adding("service"))
            .filter(adding("method"), "Echo")
            .build();
    Server.Builder builder = Fixtures.server().filter(adding("server")).addService(service);
    builder.config(
        file(
            """
            server:
              filter: [b, access_log, a]
              stream_filter: [access_log]
              service:
                - name: fixture.Fixture
                  filter: [a, c]
                  method:
                    - name: Echo
                      filter: [d, c, b]
            client:
              anything: goes
            """));
    List.of("a", "b", "c", "d", "unlisted").forEach(n -> builder.registerFilter(n, adding(n)));
    for (int start = 0; start < 2; start++) {
      try (Server server = builder.start()) {
        assertThat(messageOf(call(server, "Echo", ">")))
            .isEqualTo("> b a server c service d method");
        assertThat(messageOf(call(server, "Other", ">"))).isEqualTo("> b a server c service");
      }
    }
  }

  @Test
  void forTheWholeServerTheLaterOfFileAndCodeWins() throws IOException {
    Path file = file("server: {port: 0, limits: {max_body_bytes: 1KiB}}");
    Server.Builder builder =
        Fixtures.server()
            .port(1)
            .limit(Limit.MAX_BODY_BYTES, 1 << 20)
            .addService(Fixtures.echoService().build())
            .config(file);
    try (Server server = builder.start()) {
      assertThat(server.port()).isNotEqualTo(1);
      assertThat(call(server, "Echo", "x".repeat(3000)).errorText()).contains("maxBodyBytes=1024");
    }
    try (Server server = builder.limit(Limit.MAX_BODY_BYTES, 2000).start()) {
      assertThat(call(server, "Echo", "x".repeat(3000)).errorText()).contains("maxBodyBytes=2000");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          # The server's timeout, then the service's and the method's in code and in the file.
          {timeout: 2m}                                                      | 0 | 0 | 2
          {timeout: 2m}                                                      | 3 | 0 | 3
          {service: [{name: Fixture, timeout: 4m}]}                          | 3 | 0 | 4
          {service: [{name: Fixture, timeout: 4m}]}                          | 3 | 5 | 5
          {service: [{name: Fixture, method: [{name: Echo, timeout: 6m}]}]}  | 3 | 5 | 6
          """)
  void theInnerLevelWinsAndThenTheFile(String yaml, int ofService, int ofMethod, String expected)
      throws IOException {
    RpcService.Builder service = reporting();
    if (ofService != 0) {
      service.options(MethodOptions.DEFAULT.withTimeout(Duration.ofMinutes(ofService)));
    }
    if (ofMethod != 0) {
      service.options("Echo", MethodOptions.DEFAULT.withTimeout(Duration.ofMinutes(ofMethod)));
    }
    try (Server server =
        Fixtures.server().addService(service.build()).config(file("server: " + yaml)).start()) {
      assertThat(messageOf(call(server, "Echo", ""))).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void switchesNonBlockingBothWays(boolean on) throws IOException {
    RpcService service = (on ? reporting() : reporting().nonBlocking()).build();
    Path file =
        file(
            "server: {force_nio: yes, io_threads: 1, service: [{name: Fixture, non_blocking: %s}]}"
                .formatted(on));
    try (Server server = Fixtures.pooledServer().addService(service).config(file).start()) {
      assertThat(messageOf(call(server, "Other", ""))).contains(on ? "-io-1" : "-worker");
      assertThat(server.transport()).isEqualTo("nio");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "max_concurrency: 1",
        "method_max_concurrency: 1",
        "service: [{name: Fixture, method_max_concurrency: 1}]",
        "service: [{name: Fixture, method: [{name: Echo, max_concurrency: 1}]}]"
      })
  void limitsConcurrency(String yaml) throws IOException {
    CompletableFuture<Text> held = new CompletableFuture<>();
    RpcService service = Fixtures.service().unaryAsync("Echo", Text.class, (c, in) -> held).build();
    try (Server server =
            Fixtures.server().addService(service).config(file("server:\n  " + yaml)).start();
        BaiduClient client = new BaiduClient(server.port())) {
      client.send(frame("Echo", 1, ""), frame("Echo", 2, ""));
      assertThat(client.read().errorCode()).isEqualTo(ErrorCode.OVERLOADED.brpcCode());
      held.complete(text("first"));
      assertThat(messageOf(client.read())).isEqualTo("first");
    }
  }

  @ParameterizedTest
  @EnumSource(Limit.class)
  void hasAKeyForEveryLimit(Limit limit) throws IOException {
    Path file = file("server:\n  limits:\n    " + limit.setting() + ": -1");
    assertThatThrownBy(() -> Fixtures.server().config(file))
        .hasMessageContainingAll("app.yaml:3: server.limits.", limit.setting() + " must be from");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          filters: []                 | server: unknown key "filters"; accepted: host, port
          filter: [auth]              | unknown filter "auth"; accepted: access_log, unary
          filter: unary               | server.filter: expected a list
          stream_filter: [unary]      | unknown stream filter "unary"; accepted: access_log
          port: 70000                 | A port must be from 0 to 65535
          host: 127.0.0.1:80          | without a port
          timeout: 0                  | The timeout must be positive
          max_concurrency: -1         | expected a number of calls, auto or unlimited
          pages: {without: [stats]}   | unknown page "stats"; accepted: index, status
          tls: {}                     | server.tls.certificate_chain: expected a file name
          tls: {certificate_chain: a} | server.tls.certificate_chain: cannot read
          network: {forwarded_from: [10.0.0.0/99]}   | 10.0.0.0/99
          network: {forwarded_from: [unix], x_forwarded_for_from: [unix]}       | keep either
          limits: {max_body: 1}       | accepted: max_body_bytes,
          limits: {max_nesting: 1, maxNesting: 2}    | "max_nesting" is already on line 3
          service: [{name: Echo}]     | unknown service "Echo"; accepted: fixture.Fixture
          service: [{timeout: 1}]     | server.service[0].name: expected text, got nothing
          service: [{name: Fixture}, {name: fixture.Fixture}]            | is already on line 3
          service: [{name: Fixture, method: [{name: echo}]}]             | accepted: Echo, Other
          service: [{name: Fixture, method: [{name: Chat, filter: [unary]}]}]   | takes stream_filter
          service: [{name: Fixture, method: [{name: Chat, non_blocking: on}]}]  | blocking stream
          service: [{name: Fixture, mappings: [/a => Nope]}]             | unknown method "Nope"
          service: [{name: Fixture, mappings: [/a => Echo, /a => Other]}]| mappings[1]
          service: [{name: Fixture, mappings: [*.txt => Echo]}]          | quote text that starts
          """)
  void aFaultStopsTheStartWithItsLine(String yaml, String message) throws IOException {
    Path file = file("# comment\nserver:\n  " + yaml);
    Server.Builder builder =
        Fixtures.server()
            .registerFilter("unary", adding(""))
            .addService(Fixtures.service().bidiStreaming("Chat", Text.class, (c, s) -> {}).build());
    assertThatThrownBy(() -> builder.config(file).start().close())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageStartingWith(file + ":3: ")
        .hasMessageContaining(message);
  }
}
