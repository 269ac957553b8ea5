package dev.oneport.examples.operations;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.Int32Value;
import dev.oneport.testing.wire.Await;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Reply;
import dev.oneport.testing.wire.Wire;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What shows only in a process of its own: signals, and limits of the system. */
@Tag("system")
class ProcessTest {
  @TempDir Path folder;

  @Test
  void sigtermFinishesCallsEndsEndlessBodiesAndExits() throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    try (DemoProcess demo = new DemoProcess(folder, List.of(), 0);
        Socket events = demo.connect()) {
      events.getOutputStream().write(RawRequests.http1("GET /HttpService/Events"));
      RawRequests.readUntil(events, "data: 1");
      List<Future<Reply>> calls = new ArrayList<>();
      for (Wire wire : Wire.values()) {
        Caller caller = wire.connect(demo.echo());
        caller.call("Echo", "");
        calls.add(
            threads.submit(
                () -> {
                  try (caller) {
                    return caller.call("Sleep", Int32Value.of(4000).toByteString(), 0);
                  }
                }));
      }
      Await.until(
          "all are running",
          () ->
              variable(demo, "rpc_server_" + demo.port + "_concurrency")
                  .matches("(?s).* [45]\\s*"));

      demo.process.destroy();
      for (Future<Reply> call : calls) {
        assertThat(call.get().message()).isEqualTo("slept");
      }
      assertThat(RawRequests.readUntil(events, "<never>")).endsWith("0\r\n\r\n");
      assertThat(demo.process.waitFor()).isEqualTo(128 + 15);
      assertThat(demo.log()).doesNotContain("WARN", "Exception");
    } finally {
      threads.shutdownNow();
    }
  }

  private static String variable(DemoProcess demo, String name) throws IOException {
    try (Socket socket = demo.connect()) {
      socket.getOutputStream().write(RawRequests.http1("GET /vars/" + name, "Connection: close"));
      return RawRequests.readUntil(socket, "<never>");
    }
  }

  @Test
  void connectionsCannotUseUpTheFileDescriptors() throws Exception {
    try (DemoProcess demo = new DemoProcess(folder, List.of("prlimit", "--nofile=1024"), 0)) {
      whileCrowded(demo, 1100, last -> assertThat(last.getInputStream().read()).isEqualTo(-1));
      assertThat(demo.log())
          .contains("Refusing connections above maxConnections")
          .doesNotContain("Too many open files");
    }
  }

  @Test
  void runningOutOfThemNeitherSpinsNorFloodsTheLog() throws Exception {
    try (DemoProcess demo = new DemoProcess(folder, List.of(), 0)) {
      Process lower =
          new ProcessBuilder("prlimit", "--pid=" + demo.process.pid(), "--nofile=256").start();
      assertThat(lower.waitFor()).isZero();
      whileCrowded(
          demo,
          300,
          last -> {
            Await.until("accept fails", () -> demo.log().contains("Too many open files"));
            Duration before = demo.cpuTime();
            Thread.sleep(4000);
            assertThat(demo.cpuTime().minus(before)).isLessThan(Duration.ofSeconds(1));
          });
      assertThat(demo.log().lines().filter(line -> line.contains("open files")))
          .hasSizeBetween(1, 3);
    }
  }

  private interface Check {
    void run(Socket last) throws Exception;
  }

  /** Old connections must be served during the crowd, and new ones after it. */
  private static void whileCrowded(DemoProcess demo, int size, Check check) throws Exception {
    List<Socket> crowd = new ArrayList<>();
    try (Callers early = new Callers()) {
      for (Wire wire : Wire.values()) {
        early.add(wire, demo.echo(), 500);
      }
      while (crowd.size() < size) {
        crowd.add(demo.connect());
      }
      check.run(crowd.get(size - 1));
      early.awaitMore(4);
    } finally {
      for (Socket socket : crowd) {
        socket.close();
      }
    }
    Await.until(
        "there is room",
        () -> catchThrowable(() -> Wire.HTTP1.call(demo.echo(), "Echo", "").message()) == null);
  }
}
