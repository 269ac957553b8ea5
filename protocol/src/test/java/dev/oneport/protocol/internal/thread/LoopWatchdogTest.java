package dev.oneport.protocol.internal.thread;

import static org.assertj.core.api.Assertions.assertThat;

import io.netty.channel.EventLoop;
import io.netty.channel.nio.NioIoHandler;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;

/** Stalls are measured in the watchdog's looks at the stack, and never by the clock. */
class LoopWatchdogTest {
  private static volatile Runnable initializer;

  private static final class SlowToLoad {
    static {
      initializer.run();
    }

    static void use() {}
  }

  private final AtomicInteger looks = new AtomicInteger();
  private final CompletableFuture<Integer> looksAtReport = new CompletableFuture<>();

  @Test
  void aHandlerIsReportedSoon() throws Exception {
    assertThat(looksUntilReport(true, this::hold)).isLessThanOrEqualTo(LoopWatchdog.HANDLER_LOOKS);
  }

  @Test
  void anyOtherStallIsReportedOnlyOnceItIsLong() throws Exception {
    assertThat(looksUntilReport(false, this::hold)).isGreaterThan(LoopWatchdog.HANDLER_LOOKS);
  }

  @Test
  void aHandlerIsNotBlamedForLoadingAClass() throws Exception {
    initializer = this::hold;
    assertThat(looksUntilReport(true, SlowToLoad::use)).isGreaterThan(LoopWatchdog.HANDLER_LOOKS);
  }

  private void hold() {
    looksAtReport.join();
  }

  private int looksUntilReport(boolean isHandler, Runnable stall) throws Exception {
    WorkerPool pool = new WorkerPool("test-worker", 1);
    EventLoop eventLoop =
        IoLoop.newEventLoop(null, task -> new Thread(task).start(), NioIoHandler.newFactory());
    IoLoop loop = new IoLoop(eventLoop, pool);
    Predicate<StackTraceElement[]> runsHandler =
        stack -> {
          boolean held = Arrays.stream(stack).anyMatch(at -> at.getMethodName().equals("hold"));
          looks.addAndGet(held ? 1 : 0);
          return held && isHandler;
        };
    Runnable onStall =
        () -> {
          if (looks.get() > 0) {
            looksAtReport.complete(looks.get());
          }
        };
    LoopWatchdog watchdog =
        new LoopWatchdog("test-watchdog", List.of(loop), 40, runsHandler, onStall);
    try {
      loop.execute(stall);
      return looksAtReport.get(20, TimeUnit.SECONDS);
    } finally {
      looksAtReport.complete(0);
      watchdog.close();
      eventLoop.shutdownGracefully(0, 0, TimeUnit.SECONDS).sync();
      pool.close(0);
    }
  }
}
