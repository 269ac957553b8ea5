package dev.oneport.client;

import static dev.oneport.client.Remotes.eventually;
import static dev.oneport.client.Remotes.failureOf;
import static dev.oneport.client.Remotes.put;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.protocol.internal.outgoing.Outgoing;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NamingTest {
  private static ScriptedServer a;
  private static ScriptedServer b;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    a = ScriptedServer.named("a");
    b = ScriptedServer.named("b");
  }

  @AfterAll
  static void stop() throws Exception {
    a.close();
    b.close();
  }

  private static Channel.Builder quick(String target) {
    return Channel.builder().target(target).refreshInterval(Duration.ofMillis(5));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "127.0.0.1:P",
        " localhost:P ",
        "dns://localhost:P",
        "dns:///localhost:P",
        "list://127.0.0.1:P, localhost:P"
      })
  void findsTheServer(String target) {
    try (Channel channel = quick(target.replace("P", "" + a.port())).build()) {
      assertThat(put(channel)).isEqualTo("a");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "localhost|is not host:port",
        "localhost:0|from 1 to 65535",
        "localhost:70000|from 1 to 65535",
        "::1:80|[IPv6]:port",
        "localhost:1,localhost:2|is not host:port",
        "list://|is not host:port",
        "list://,|lists no server",
        "dns://localhost|is not host:port",
        "http://localhost:80|[dns, file, list]",
        "file://no-such-list|no such file"
      })
  void aWrongTargetFailsTheBuild(String target, String reason) {
    assertThatThrownBy(quick(target)::build)
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void followsAFile() throws IOException {
    Path file = Files.writeString(folder.resolve("servers"), a.address());
    try (Channel channel = quick("file://" + file).build()) {
      assertThat(put(channel)).isEqualTo("a");
      Files.writeString(file, b.address());
      eventually(() -> put(channel).equals("b"));
      eventually(() -> Outgoing.connections().size() == 1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsAFileAsEditorsSaveIt(String charset) throws IOException {
    String text = "\uFEFF# caf\u00e9\r\n\r\n\t" + a.address() + "\u00a0tag # one\r" + b.address();
    Path file = Files.writeString(folder.resolve("servers"), text, Charset.forName(charset));
    try (Channel channel = quick("file://" + file).build()) {
      assertThat(List.of(put(channel), put(channel))).containsExactlyInAnyOrder("a", "b");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"127.0.0.1", "127.0.0.1:1 127.0.0.1:2", "127.0.0.1:1, 127.0.0.1:2"})
  void namesTheWrongLineOfAFile(String line) throws IOException {
    Path file = Files.writeString(folder.resolve("servers"), a.address() + "\n" + line);
    assertThatThrownBy(quick("file://" + file)::build).hasMessageStartingWith(file + ":2: ");
  }

  @Test
  void asksAgainOffTheIoThreadAndKeepsTheLastGoodList() throws Exception {
    AtomicReference<Callable<List<InetSocketAddress>>> answer = new AtomicReference<>(() -> at(a));
    Semaphore lookUps = new Semaphore(0);
    Set<String> askers = ConcurrentHashMap.newKeySet();
    NamingService resolver =
        name -> {
          askers.add(name + " by " + Thread.currentThread().getName().replaceAll("\\d+", "N"));
          lookUps.release();
          return answer.get().call();
        };
    try (Channel channel = quick("dns://pods:80").naming("dns", resolver).build()) {
      assertThat(put(channel)).isEqualTo("a");
      Callable<List<InetSocketAddress>> down =
          () -> {
            throw new UnknownHostException("down");
          };
      for (Callable<List<InetSocketAddress>> bad :
          List.<Callable<List<InetSocketAddress>>>of(down, List::of, () -> null)) {
        answer.set(bad);
        lookUps.drainPermits();
        lookUps.acquire(2);
        assertThat(put(channel)).isEqualTo("a");
      }
      answer.set(() -> at(b));
      eventually(() -> put(channel).equals("b"));
    }
    assertThat(askers).containsExactly("pods:80 by oneport-client-N-naming");
  }

  private static List<InetSocketAddress> at(ScriptedServer server) {
    return List.of(InetSocketAddress.createUnresolved("127.0.0.1", server.port()));
  }

  @Test
  void aFirstLookUpThatFailsIsTheCallsError() {
    NamingService broken =
        name -> {
          throw new IOException("registry is down");
        };
    try (Channel channel = quick("own://users").naming("own", broken).build()) {
      assertThat(failureOf(() -> put(channel)).text()).contains("own://users", "registry is down");
    }
  }

  @Test
  void aFirstLookUpThatHangsEndsAtTheDeadline() {
    NamingService stuck = name -> new CompletableFuture<List<InetSocketAddress>>().get();
    CallOptions hurried = CallOptions.DEFAULT.withTimeout(Duration.ofMillis(30));
    try (Channel channel = quick("own://users").naming("own", stuck).options(hurried).build()) {
      assertThat(failureOf(() -> put(channel)).text())
          .endsWith("passed before a server was chosen");
    }
  }
}
