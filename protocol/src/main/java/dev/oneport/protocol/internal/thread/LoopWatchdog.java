package dev.oneport.protocol.internal.thread;

import dev.oneport.protocol.internal.text.ThrottledLog;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Logs and counts I/O threads that stop turning, with the stack that holds them. Class loading, a
 * collection or a starved CPU can stop one too, so a short stall is reported only if a handler is
 * seen there twice in a row. Thread-safe.
 */
public final class LoopWatchdog implements AutoCloseable {
  private static final ThrottledLog LOG = new ThrottledLog(LoopWatchdog.class);

  /** How many looks a stall may last when it is a handler's, and when it is anything else. */
  static final int HANDLER_LOOKS = 2;

  static final int OTHER_LOOKS = 16;

  private final long lookMillis;
  private final Predicate<StackTraceElement[]> runsHandler;
  private final Runnable onStall;
  private final Thread thread;

  /** {@code runsHandler} says whether a stack is that of a call's handler or filter. */
  public LoopWatchdog(
      String name,
      List<IoLoop> loops,
      long stallMillis,
      Predicate<StackTraceElement[]> runsHandler,
      Runnable onStall) {
    lookMillis = stallMillis / HANDLER_LOOKS;
    this.runsHandler = runsHandler;
    this.onStall = onStall;
    List<Probe> probes = loops.stream().map(Probe::new).toList();
    probes.forEach(probe -> probe.loop.execute(probe)); // Learns each thread before it can stall.
    thread = new Thread(() -> watch(probes), name);
    thread.setDaemon(true);
    thread.start();
  }

  private void watch(List<Probe> probes) {
    while (!Thread.currentThread().isInterrupted()) {
      probes.forEach(Probe::look);
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(lookMillis));
    }
  }

  @Override
  public void close() {
    thread.interrupt();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static boolean loadsCode(StackTraceElement frame) {
    return frame.getMethodName().equals("<clinit>")
        || frame.getClassName().equals("java.lang.ClassLoader")
        || frame.getClassName().equals("java.lang.invoke.MethodHandleNatives");
  }

  private final class Probe implements Runnable {
    private final IoLoop loop;
    private volatile @Nullable Thread loopThread;
    private volatile boolean answered = true;
    private boolean reported;
    private int looks;
    private int handlerLooks;

    Probe(IoLoop loop) {
      this.loop = loop;
    }

    @Override
    public void run() {
      loopThread = Thread.currentThread();
      answered = true;
    }

    void look() {
      Thread stalled = loopThread;
      if (answered) {
        answered = false;
        reported = false;
        looks = 0;
        handlerLooks = 0;
        loop.execute(this);
      } else if (!reported && stalled != null) {
        StackTraceElement[] stack = stalled.getStackTrace();
        boolean inHandler =
            runsHandler.test(stack) && Arrays.stream(stack).noneMatch(LoopWatchdog::loadsCode);
        looks++;
        handlerLooks = inHandler ? handlerLooks + 1 : 0;
        if (handlerLooks == HANDLER_LOOKS) {
          report(stalled, stack, "It is running a handler or filter, which must not block there");
        } else if (looks == OTHER_LOOKS) {
          report(stalled, stack, "It is busy, blocked or short of CPU");
        }
      }
    }

    private void report(Thread stalled, StackTraceElement[] stack, String finding) {
      reported = true;
      Throwable where = new Throwable("Stack of " + stalled.getName());
      where.setStackTrace(stack);
      LOG.warn(
          "{} has not served its connections for over {} ms. {}",
          stalled.getName(),
          looks * lookMillis,
          finding,
          where);
      onStall.run();
    }
  }
}
