package dev.oneport.examples.operations;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.demo.DemoServer;
import dev.oneport.testing.wire.Await;
import dev.oneport.testing.wire.Target;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The demo in a JVM of its own, with 256 MB each of heap and direct memory. */
final class DemoProcess implements AutoCloseable {
  private static final Pattern GREETING = Pattern.compile("serving on [\\d.]+:(\\d+) ");

  final Process process;
  final int port;
  private final Path log;

  /** {@code prefix} is a command that runs the rest of its line, such as prlimit. */
  DemoProcess(Path folder, List<String> prefix, int port, String... options) throws Exception {
    log = Files.createTempFile(folder, "demo", ".log");
    List<String> command = new ArrayList<>(prefix);
    command.addAll(
        java(
            "-Xmx256m",
            "-XX:MaxDirectMemorySize=256m",
            DemoServer.class.getName(),
            "--port=" + port));
    command.addAll(List.of(options));
    process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      Await.until(
          "the demo has started", () -> GREETING.matcher(log()).find() || !process.isAlive());
      assertThat(log()).containsPattern(GREETING);
      this.port =
          Integer.parseInt(GREETING.matcher(log()).results().findFirst().orElseThrow().group(1));
    } catch (Exception | AssertionError e) {
      process.destroyForcibly();
      throw e;
    }
  }

  static List<String> java(String... arguments) {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    return Stream.concat(
            Stream.of(java, "-cp", System.getProperty("java.class.path")), Stream.of(arguments))
        .toList();
  }

  Target echo() {
    return Target.of(port, "example.EchoService");
  }

  Socket connect() throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(30_000);
    socket.setTcpNoDelay(true);
    return socket;
  }

  String log() throws IOException {
    return Files.readString(log, ISO_8859_1);
  }

  Duration cpuTime() {
    return process.info().totalCpuDuration().orElseThrow();
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
