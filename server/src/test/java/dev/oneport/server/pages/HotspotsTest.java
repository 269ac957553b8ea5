package dev.oneport.server.pages;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.pages.PageOptions;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each profile takes a second, and the Flight Recorder as long again to start. */
@Tag("system")
class HotspotsTest {
  private static final Object LOCK = new Object();
  private static final AtomicReference<long[]> SINK = new AtomicReference<>();
  private static volatile boolean working;

  private static Server server;
  private static Pages pages;

  @BeforeAll
  static void start() {
    server = Fixtures.server().pages(PageOptions.DEFAULT.withAdminActions(true)).start();
    pages = new Pages(server.port());
    working = true;
    for (int i = 0; i < 2; i++) {
      new Thread(HotspotsTest::hog).start();
    }
  }

  @AfterAll
  static void stop() {
    working = false;
    server.close();
  }

  private static void hog() {
    while (working) {
      synchronized (LOCK) {
        SINK.set(LongStream.range(0, 10_000).map(i -> i * i).toArray());
      }
      SINK.set(LongStream.range(0, 1000).toArray()); // Gives the other thread its turn.
    }
  }

  @ParameterizedTest
  @CsvSource({"cpu, ''", "heap, ;long[]", "contention, ;java.lang.Object"})
  void findsTheCulprit(String kind, String leaf) throws IOException {
    assertThat(pages.text("/hotspots/" + kind + "?seconds=1").lines())
        .allMatch(line -> line.matches("\\S+ \\d+"))
        .anyMatch(line -> line.contains("HotspotsTest.hog") && line.contains(leaf));
  }

  @Test
  void aDrainEndsAProfile() throws Exception {
    FutureTask<Pages.Answer> profile;
    try (Server closing = Fixtures.server().internalPort(0).start()) {
      Pages own = new Pages(closing.internalPort());
      profile = new FutureTask<>(() -> own.get("/hotspots/cpu?seconds=60"));
      new Thread(profile).start();
      awaitProfiler(true);
    }
    assertThat(profile.get().status()).isEqualTo(503);
  }

  private static void awaitProfiler(boolean recording) {
    Assertions.assertTimeoutPreemptively(
        Duration.ofSeconds(30),
        () -> {
          while (pages.text("/threads").contains("Profiler.record") != recording) {
            Thread.sleep(10);
          }
        });
  }

  @Test
  void runsOneAtATimeAndEndsWhenItsClientLeaves() throws Exception {
    try (Socket first = new Socket(InetAddress.getLoopbackAddress(), server.port())) {
      first
          .getOutputStream()
          .write("GET /hotspots/cpu?seconds=60 HTTP/1.1\r\nHost: a\r\n\r\n".getBytes(UTF_8));
      awaitProfiler(true);
      Pages.Answer second = pages.get("/hotspots/heap?seconds=1");
      assertThat(second.status()).isEqualTo(503);
      assertThat(second.body()).contains("Another profile");
      first.setSoLinger(true, 0);
    }
    awaitProfiler(false);
  }
}
