package dev.oneport.examples.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.oneport.testing.wire.Await;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the manual's nginx configuration, and restarts the servers behind it in turn. */
@Tag("system")
class NginxTest {
  private static final int RESTARTS = Integer.getInteger("oneport.restarts", 4);
  private static final String FRAME =
      """
      daemon off;
      master_process off;
      pid nginx.pid;
      events {}
      http {
          access_log off;
          client_body_temp_path .; proxy_temp_path .; fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
          include manual.conf;
      }
      """;

  @TempDir Path folder;
  private final DemoProcess[] servers = new DemoProcess[2];
  private Process nginx;

  @AfterEach
  void stop() {
    Stream.of(servers).filter(Objects::nonNull).forEach(DemoProcess::close);
    if (nginx != null) {
      nginx.destroyForcibly().onExit().join();
    }
  }

  @Test
  @Timeout(600)
  void noCallFailsWhileServersRestartInTurn() throws Exception {
    servers[0] = new DemoProcess(folder, List.of(), 0);
    servers[1] = new DemoProcess(folder, List.of(), 0);
    Target http = Target.of(freePort(), "example.EchoService");
    Target grpc = Target.of(freePort(), "example.EchoService");
    startNginx(
        Map.of(8001, servers[0].port, 8002, servers[1].port, 8080, http.port(), 8081, grpc.port()));
    Await.until(
        "nginx listens", () -> catchThrowable(() -> Wire.HTTP1.call(http, "Echo", "")) == null);

    try (Callers load = new Callers()) {
      for (int i = 0; i < 4; i++) {
        load.add(Wire.HTTP1, http, 0).add(Wire.GRPC, grpc, 0);
      }
      for (int i = 0; i < RESTARTS; i++) {
        load.awaitMore(1000);
        DemoProcess old = servers[i % 2];
        old.process.destroy();
        old.process.waitFor();
        assertThat(old.log()).doesNotContain("WARN");
        servers[i % 2] = new DemoProcess(folder, List.of(), old.port);
      }
      load.awaitMore(1000);
      System.out.println(load.calls() + " calls through nginx during " + RESTARTS + " restarts");
    } catch (AssertionError e) {
      List<String> log = Files.readAllLines(folder.resolve("nginx.log"));
      log.removeIf(line -> line.contains("Connection refused"));
      throw new AssertionError("nginx logged: " + log, e);
    }
  }

  private void startNginx(Map<Integer, Integer> ports) throws IOException {
    String manual = Files.readString(Path.of("../docs/operations.md"));
    String block = manual.split("```nginx\n", -1)[1].split("```", -1)[0];
    Files.writeString(
        folder.resolve("manual.conf"),
        Pattern.compile("(?<=127.0.0.1:)\\d+")
            .matcher(block)
            .replaceAll(port -> ports.get(Integer.valueOf(port.group())).toString()));
    Path config = Files.writeString(folder.resolve("nginx.conf"), FRAME);
    nginx =
        new ProcessBuilder(
                "/usr/sbin/nginx", "-p", folder + "/", "-c", config.toString(), "-e", "stderr")
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("nginx.log").toFile())
            .start();
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
