package dev.oneport.examples.operations;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Int32Value;
import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.TestCertificates;
import dev.oneport.testing.wire.Wire;
import io.netty.buffer.PooledByteBufAllocator;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** {@code make soak}: all protocols, with and without TLS, on steady connections and cut ones. */
class SoakRun {
  private static final int SECONDS = Integer.getInteger("oneport.seconds", 600);
  private static final int WARM_UP_SECONDS = 5;

  /** Idle workers and client threads retire after a minute. */
  private static final Duration SETTLING = Duration.ofSeconds(90);

  private final AtomicLong cuts = new AtomicLong();

  private record Usage(
      long descriptors, long serverThreads, long heapKilobytes, long bufferKilobytes) {
    static Usage now() throws IOException {
      System.gc();
      try (Stream<Path> open = Files.list(Path.of("/proc/self/fd"))) {
        return new Usage(
            open.count(),
            Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith("oneport-"))
                .count(),
            ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() >> 10,
            PooledByteBufAllocator.DEFAULT.metric().usedDirectMemory() >> 10);
      }
    }

    /** The pools of buffers keep a few chunks, and the metrics a history. */
    boolean isBackAt(Usage start) {
      return descriptors <= start.descriptors
          && serverThreads <= start.serverThreads
          && heapKilobytes <= start.heapKilobytes + (8 << 10)
          && bufferKilobytes <= start.bufferKilobytes + (16 << 10);
    }
  }

  @Test
  @Timeout(value = 30, unit = TimeUnit.DAYS)
  void everyReplyMatchesAndNothingIsLeft() throws Exception {
    try (Server server =
        DemoServer.start(
            "--port=0",
            "--tls-cert=" + TestCertificates.path("ec.pem"),
            "--tls-key=" + TestCertificates.path("ec.key"))) {
      long threadsAtRest = Usage.now().serverThreads();
      load(server, WARM_UP_SECONDS);
      Thread.sleep(3000); // Lets the closed connections go.
      Usage warm = Usage.now();
      Usage start =
          new Usage(
              warm.descriptors(), threadsAtRest, warm.heapKilobytes(), warm.bufferKilobytes());
      cuts.set(0);
      long calls = load(server, SECONDS);

      Instant giveUp = Instant.now().plus(SETTLING);
      Usage end = Usage.now();
      while (!end.isBackAt(start) && Instant.now().isBefore(giveUp)) {
        Thread.sleep(3000);
        end = Usage.now();
      }
      System.out.printf(
          "%d s, %d calls, %d cuts%nStart: %s%nEnd:   %s%n",
          SECONDS, calls, cuts.get(), start, end);
      assertThat(cuts).hasPositiveValue();
      assertThat(end.isBackAt(start)).isTrue();
    }
  }

  private long load(Server server, int seconds) throws Exception {
    try (Relay relay = new Relay(server.port(), 4096, () -> 1 + randomSize(21));
        Callers callers = new Callers()) {
      Target steady = Target.of(server.port(), "example.EchoService");
      Target cut = Target.of(relay.port(), "example.EchoService");
      for (Wire wire : Wire.values()) {
        callers.add(wire, steady, 1).add(wire, steady.withTls(null), 1);
        callers.repeat(() -> callUntilCut(callers, wire, cut), () -> {});
        callers.repeat(() -> callUntilCut(callers, wire, cut.withTls(null)), () -> {});
      }
      callers.repeat(() -> streamUntilCut(relay.port()), () -> {});
      for (int second = 0; second < seconds; second++) {
        Thread.sleep(1000);
        callers.awaitMore(1);
      }
      return callers.calls();
    }
  }

  private void callUntilCut(Callers callers, Wire wire, Target target) {
    try (Caller caller = wire.connect(target)) {
      while (true) {
        String tag = Long.toHexString(ThreadLocalRandom.current().nextLong());
        callers.echo(caller, tag.repeat(1 + randomSize(15)));
      }
    } catch (SocketTimeoutException e) {
      throw new AssertionError("The server did not answer", e);
    } catch (IOException e) {
      cuts.incrementAndGet();
    }
  }

  /** Leaves the server with an endless download or an unfinished upload, on either HTTP version. */
  private void streamUntilCut(int port) {
    byte[] endless = Int32Value.of(Integer.MAX_VALUE).toByteArray();
    byte[] count = RawRequests.join(RawRequests.grpcPrefix(false, endless.length), endless);
    int kind = ThreadLocalRandom.current().nextInt(4);
    byte[] request =
        switch (kind) {
          case 0 -> RawRequests.http1("GET /HttpService/Stream");
          case 1 ->
              RawRequests.join(
                  RawRequests.http1("POST /HttpService/Upload", "Content-Length: 9999999"),
                  new byte[randomSize(20)]);
          default ->
              RawRequests.join(
                  RawRequests.http2Start(),
                  RawRequests.grpcHeaders(1, kind == 2 ? "Count" : "Chat"),
                  RawRequests.data(1, count, kind == 2));
        };
    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.setSoTimeout(100);
      socket.getOutputStream().write(request);
      socket.getInputStream().transferTo(OutputStream.nullOutputStream());
      cuts.incrementAndGet();
    } catch (IOException e) {
      cuts.incrementAndGet();
    }
  }

  /** Returns a size under two to that power, with each order of magnitude as likely. */
  private static int randomSize(int bits) {
    ThreadLocalRandom random = ThreadLocalRandom.current();
    return random.nextInt(1 << random.nextInt(bits + 1));
  }
}
