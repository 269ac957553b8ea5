package dev.oneport.client.internal.call;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.internal.thread.IoLoop;
import dev.oneport.protocol.internal.thread.IoThread;
import dev.oneport.protocol.internal.thread.Job;
import dev.oneport.protocol.internal.thread.Pace;
import dev.oneport.protocol.internal.thread.WorkerPool;
import io.netty.channel.EventLoop;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.util.concurrent.ThreadPerTaskExecutor;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * A channel's I/O thread, and the workers that run users' callbacks. All are daemons. As an
 * executor it runs tasks on the workers. Thread-safe.
 */
public final class ChannelThreads implements Executor {
  /** How long a thread gets to end once nothing is left for it to do. */
  static final long EXIT_MILLIS = 2000;

  private static final AtomicInteger CHANNELS = new AtomicInteger();

  final String prefix = "oneport-client-" + CHANNELS.incrementAndGet();
  final boolean epoll = Epoll.isAvailable();
  final IoLoop loop;

  private final WorkerPool workers;
  private final int maxWorkers;
  private final Pace pace = new Pace();

  /** The jobs that have not ended, and one more until closing. */
  private final AtomicInteger jobs = new AtomicInteger(1);

  private final CountDownLatch noJobs = new CountDownLatch(1);
  private volatile @Nullable Thread ioThread;

  ChannelThreads(Limits limits) {
    ThreadFactory factory = this::newIoThread;
    // A loop without a group: a group's end is announced on a global thread that then lingers.
    EventLoop eventLoop =
        IoLoop.newEventLoop(
            null,
            new ThreadPerTaskExecutor(factory),
            epoll ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    maxWorkers = (int) limits.get(Limit.MAX_WORKER_THREADS);
    workers = new WorkerPool(prefix + "-worker", maxWorkers);
    loop = new IoLoop(eventLoop, workers);
  }

  private Thread newIoThread(Runnable body) {
    Thread thread = new IoThread(body, prefix + "-io");
    thread.setDaemon(true);
    ioThread = thread;
    return thread;
  }

  /** Once the channel has closed, the task runs on the current thread. */
  @Override
  public void execute(Runnable task) {
    if (jobs.getAndUpdate(count -> count <= 0 ? count : count + 1) <= 0) {
      task.run();
      return;
    }
    loop.submit(
        new Job() {
          @Override
          public Pace pace() {
            return pace;
          }

          @Override
          public void run() {
            try {
              task.run();
            } finally {
              endJob();
            }
          }
        });
  }

  private void endJob() {
    if (jobs.decrementAndGet() == 0) {
      noJobs.countDown();
    }
  }

  /** Returns whether every worker may be waiting, even for the task that would be given to one. */
  boolean isSaturated() {
    return jobs.get() > maxWorkers;
  }

  int jobCount() {
    return jobs.get() - 1;
  }

  /** Returns whether the current thread must not wait for {@link #close}. */
  boolean cannotWait() {
    Thread current = Thread.currentThread();
    return current instanceof IoThread || current.getName().startsWith(prefix + "-");
  }

  /** Gives callbacks a moment to end, interrupts the rest, and waits for the threads. */
  void close() throws InterruptedException {
    endJob();
    if (!noJobs.await(EXIT_MILLIS, TimeUnit.MILLISECONDS)) {
      jobs.set(0);
    }
    loop.eventLoop().shutdownGracefully(0, EXIT_MILLIS, TimeUnit.MILLISECONDS);
    workers.close(TimeUnit.MILLISECONDS.toNanos(EXIT_MILLIS));
    Thread thread = ioThread;
    if (thread != null) {
      thread.join(EXIT_MILLIS);
    }
    if (loop.eventLoop().isTerminated()) {
      loop.markStopped();
    } else {
      loop.eventLoop().terminationFuture().addListener(ended -> loop.markStopped());
    }
  }
}
