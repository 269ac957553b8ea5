package dev.oneport.examples.operations;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import io.netty.util.ResourceLeakDetector;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Ten times the bytes may cost about ten times as much. A quadratic step would cost a hundred. */
@Tag("system")
class LinearCostTest {
  private static final com.sun.management.ThreadMXBean THREADS =
      (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();

  private record Cost(double cpuMillis, double heapMegabytes) {
    static Cost soFar() {
      long[] ids =
          Thread.getAllStackTraces().keySet().stream()
              .filter(thread -> thread.getName().startsWith("oneport-"))
              .mapToLong(Thread::getId)
              .toArray();
      return new Cost(
          LongStream.of(THREADS.getThreadCpuTime(ids)).sum() / 1e6,
          LongStream.of(THREADS.getThreadAllocatedBytes(ids)).sum() / 1e6);
    }
  }

  @ParameterizedTest
  @EnumSource
  void oneMegabyteAgainstTen(Wire wire) throws Exception {
    ResourceLeakDetector.Level level = ResourceLeakDetector.getLevel();
    ResourceLeakDetector.setLevel(
        ResourceLeakDetector.Level.DISABLED); // It would be most of the cost.
    try (Server server = DemoServer.start("--port=0")) {
      for (int pieceBytes : new int[] {1 << 20, 512}) {
        try (Relay relay = new Relay(server.port(), pieceBytes, () -> Long.MAX_VALUE);
            Caller caller = wire.connect(Target.of(relay.port(), "example.EchoService"))) {
          costOfOne(caller, 10, 1);
          Cost small = costOfOne(caller, 1, 10);
          Cost large = costOfOne(caller, 10, 1);
          System.out.printf(
              "%s in pieces of %d: 1 MB %s, 10 MB %s%n", wire, pieceBytes, small, large);
          assertThat(large.cpuMillis()).isLessThan(40 * small.cpuMillis());
          assertThat(large.heapMegabytes()).isLessThan(15 * small.heapMegabytes());
        }
      }
    } finally {
      ResourceLeakDetector.setLevel(level);
    }
  }

  private static Cost costOfOne(Caller caller, int megabytes, int calls) throws IOException {
    String message = "x".repeat(megabytes * 1_000_000);
    Cost before = Cost.soFar();
    for (int i = 0; i < calls; i++) {
      assertThat(caller.call("Echo", message).message().length()).isEqualTo(message.length());
    }
    Cost after = Cost.soFar();
    return new Cost(
        (after.cpuMillis() - before.cpuMillis()) / calls,
        (after.heapMegabytes() - before.heapMegabytes()) / calls);
  }
}
