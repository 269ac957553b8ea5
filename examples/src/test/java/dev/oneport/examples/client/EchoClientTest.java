package dev.oneport.examples.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.util.List;
import org.junit.jupiter.api.Test;

class EchoClientTest {
  @Test
  void callsTheDemoInEveryWay() {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    try (Server demo = DemoServer.start("--port", "0")) {
      EchoClient.run("localhost:" + demo.port(), new PrintStream(printed, true, UTF_8));
    }
    assertThat(printed.toString(UTF_8).lines().toList())
        .zipSatisfy(
            List.of("hello", "hello and raw bytes", "1 2 3", "goodbye", "Echo took PT"),
            (line, start) -> assertThat(line).startsWith(start));
  }
}
