package dev.oneport.pages.internal;

import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** A few threads that only pages use. They start when needed and end when idle. Thread-safe. */
final class PageThreads implements Executor, AutoCloseable {
  private static final int MAX_WAITING = 256;
  private static final long EXIT_MILLIS = 2000;

  private final String name;
  private final ThreadPoolExecutor pool;
  private final Set<Thread> threads = ConcurrentHashMap.newKeySet();
  private final AtomicInteger started = new AtomicInteger();

  PageThreads(String name, int count) {
    this.name = name;
    pool =
        new ThreadPoolExecutor(
            count,
            count,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(MAX_WAITING),
            this::newThread);
    pool.allowCoreThreadTimeOut(true);
  }

  private Thread newThread(Runnable work) {
    threads.removeIf(thread -> thread.getState() == Thread.State.TERMINATED);
    Thread thread = new FastThreadLocalThread(work, name + "-" + started.incrementAndGet());
    thread.setDaemon(true);
    threads.add(thread);
    return thread;
  }

  @Override
  public void execute(Runnable job) {
    pool.execute(job);
  }

  /** After the loops have stopped. Waiting calls are cancelled by then, and only need releasing. */
  @Override
  public void close() {
    pool.shutdownNow().forEach(Runnable::run);
    try {
      for (Thread thread : threads) {
        thread.join(EXIT_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
