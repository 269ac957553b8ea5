package dev.oneport.protocol.internal.thread;

import dev.oneport.protocol.internal.text.ThrottledLog;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Logs and counts I/O threads that stop turning, with the stack that holds them. Thread-safe. */
public final class LoopWatchdog implements AutoCloseable {
  private static final ThrottledLog LOG = new ThrottledLog(LoopWatchdog.class);

  private final Thread thread;

  public LoopWatchdog(String name, List<IoLoop> loops, long stallMillis, Runnable onStall) {
    List<Probe> probes = loops.stream().map(Probe::new).toList();
    thread = new Thread(() -> watch(probes, stallMillis, onStall), name);
    thread.setDaemon(true);
    thread.start();
  }

  private static void watch(List<Probe> probes, long stallMillis, Runnable onStall) {
    while (!Thread.currentThread().isInterrupted()) {
      for (Probe probe : probes) {
        if (probe.isNewlyStalled(stallMillis)) {
          onStall.run();
        }
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(stallMillis));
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

  private static final class Probe implements Runnable {
    private final IoLoop loop;
    private volatile @Nullable Thread loopThread;
    private volatile boolean answered = true;
    private boolean reported;

    Probe(IoLoop loop) {
      this.loop = loop;
    }

    @Override
    public void run() {
      loopThread = Thread.currentThread();
      answered = true;
    }

    boolean isNewlyStalled(long stallMillis) {
      Thread stalled = loopThread;
      if (answered) {
        answered = false;
        reported = false;
        loop.execute(this);
        return false;
      }
      if (reported || stalled == null) {
        return false;
      }
      reported = true;
      Throwable where = new Throwable("Stack of " + stalled.getName());
      where.setStackTrace(stalled.getStackTrace());
      LOG.warn(
          "{} has been held for over {} ms. A method marked non-blocking must not block",
          stalled.getName(),
          stallMillis,
          where);
      return true;
    }
  }
}
