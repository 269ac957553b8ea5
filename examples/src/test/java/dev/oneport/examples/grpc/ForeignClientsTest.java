package dev.oneport.examples.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs programs that others wrote against the demo. */
@Tag("system")
class ForeignClientsTest {
  private static final String H2SPEC = "/h2spec/2.2.0/h2spec_linux_amd64.tar.gz";

  private static Server demo;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    demo = DemoServer.start("--port", "0");
  }

  @AfterAll
  static void stop() {
    demo.close();
  }

  @Test
  void passesH2spec() throws Exception {
    run("tar", "xzf", copy(H2SPEC));
    String port = Integer.toString(demo.port());
    assertThat(run(folder.resolve("h2spec").toString(), "-h", "127.0.0.1", "-p", port, "-o", "10"))
        .contains("145 tests, 145 passed, 0 skipped, 0 failed");
  }

  /** Needs Debian's python3-grpcio and python3-protobuf. */
  @Test
  void servesPythonsClient() throws Exception {
    assertThat(
            run(
                "/usr/bin/python3",
                "-X",
                "utf8",
                copy("/grpc_client.py"),
                "127.0.0.1:" + demo.port()))
        .isEqualTo(
            """
            Echo héllo 😈
            NoCompression 2000000
            Gzip 2000000
            Deflate 2000000
            Count 1 2 3
            Sum 12502500
            Cancel 1 True
            Join one two three
            Chat ping
            Chat pong
            Chat [] OK
            Fail NOT_FOUND 没有 100%
            Sleep DEADLINE_EXCEEDED
            Health [1]
            """);
  }

  private String copy(String resource) throws IOException {
    Path file = folder.resolve(Path.of(resource).getFileName());
    try (InputStream bytes = getClass().getResourceAsStream(resource)) {
      Files.copy(bytes, file);
    }
    return file.toString();
  }

  /** Returns the output of a command that must succeed. */
  private String run(String... command) throws Exception {
    Path output = folder.resolve("output.txt");
    Path errors = folder.resolve("errors.txt");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(output.toFile())
            .redirectError(errors.toFile())
            .start();
    try {
      assertThat(process.waitFor())
          .as("%s%s", Files.readString(output), Files.readString(errors))
          .isZero();
      return Files.readString(output);
    } finally {
      process.destroyForcibly();
    }
  }
}
