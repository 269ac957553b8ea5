package dev.oneport.server.internal;

import dev.oneport.bvar.Computed;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.internal.call.CurrentCall;
import dev.oneport.protocol.internal.service.ServerStats;
import dev.oneport.protocol.internal.thread.IoLoop;
import dev.oneport.protocol.internal.thread.IoThread;
import dev.oneport.protocol.internal.thread.LoopWatchdog;
import dev.oneport.protocol.internal.thread.WorkerPool;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoop;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.nio.NioIoHandler;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** All threads of one server: I/O loops, workers and the watchdog. Thread-safe. */
final class Threads {
  private static final Logger LOG = LoggerFactory.getLogger(Threads.class);
  private static final AtomicInteger SERVERS = new AtomicInteger();
  private static final long STALL_MILLIS = 250;

  /** How long a thread gets to end once nothing is left for it to do. */
  private static final long EXIT_MILLIS = 2000;

  final boolean epoll;
  final EventLoopGroup group;
  final WorkerPool workers;
  final List<IoLoop> loops = new ArrayList<>();

  final String prefix = "oneport-" + SERVERS.incrementAndGet();
  private final List<Thread> ioThreads = new CopyOnWriteArrayList<>();
  private @Nullable LoopWatchdog watchdog;

  Threads(Settings settings) {
    epoll = !settings.forceNio && Epoll.isAvailable();
    if (!epoll && !settings.forceNio) {
      LOG.info(
          "Using NIO, as native epoll is not available: {}",
          String.valueOf(Epoll.unavailabilityCause()));
    }
    ThreadFactory factory = this::newIoThread;
    group =
        new MultiThreadIoEventLoopGroup(
            settings.ioThreads,
            factory,
            epoll ? SteadyEpollHandler.newFactory() : NioIoHandler.newFactory()) {
          @Override
          protected IoEventLoop newChild(
              Executor threads, IoHandlerFactory transport, Object... unused) {
            return IoLoop.newEventLoop(this, threads, transport);
          }
        };
    workers =
        new WorkerPool(prefix + "-worker", (int) settings.limits.get(Limit.MAX_WORKER_THREADS));
    group.forEach(loop -> loops.add(new IoLoop((EventLoop) loop, workers)));
  }

  private synchronized Thread newIoThread(Runnable loop) {
    Thread thread = new IoThread(loop, prefix + "-io-" + (ioThreads.size() + 1));
    thread.setDaemon(false);
    ioThreads.add(thread);
    return thread;
  }

  void watch(ServerStats stats) {
    watchdog =
        new LoopWatchdog(
            prefix + "-watchdog",
            loops,
            STALL_MILLIS,
            CurrentCall::isOn,
            stats.loopStalls()::increment);
    stats.expose("worker_count", Computed.ofLong(workers::threadCount));
    stats.expose("queued_calls", Computed.ofLong(workers::queuedJobs));
  }

  /** Returns whether closing would wait for the current thread. */
  boolean ownsCurrentThread() {
    return Thread.currentThread().getName().startsWith(prefix + "-") || CurrentCall.get() != null;
  }

  /** Interrupts the handlers that still run, and waits a moment for every thread to end. */
  void close() throws InterruptedException {
    if (watchdog != null) {
      watchdog.close();
    }
    workers.close(TimeUnit.MILLISECONDS.toNanos(EXIT_MILLIS));
    group.shutdownGracefully(0, EXIT_MILLIS, TimeUnit.MILLISECONDS);
    for (Thread thread : ioThreads) {
      thread.join(EXIT_MILLIS);
    }
    if (group.isTerminated()) {
      loops.forEach(IoLoop::markStopped);
    } else {
      LOG.warn(
          "An I/O thread of {} has not ended; a non-blocking handler may be holding it", prefix);
      group.terminationFuture().addListener(ended -> loops.forEach(IoLoop::markStopped));
    }
  }
}
