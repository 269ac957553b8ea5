package dev.oneport.protocol.internal.thread;

import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.channel.EventLoop;
import io.netty.channel.IoEventLoop;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.SingleThreadIoEventLoop;
import io.netty.util.concurrent.RejectedExecutionHandlers;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * One I/O thread, and the work that it does once per round of reads: take the workers' results,
 * flush, and hand over the new jobs. Confined to that thread unless a method says otherwise.
 */
public final class IoLoop implements Executor {
  private static final ThrottledLog LOG = new ThrottledLog(IoLoop.class);

  /** Keeps a flood of results from starving the sockets. */
  private static final int MAX_POSTED_PER_ROUND = 4096;

  /** Netty would run one round after another for a second before it looked at sockets or timers. */
  private static final long MAX_TASK_MILLIS = 1;

  private final EventLoop eventLoop;
  private final WorkerPool pool;
  private final Lane lane;
  private final Queue<Runnable> posted = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean woken = new AtomicBoolean();
  private final ArrayDeque<Runnable> roundEndTasks = new ArrayDeque<>();
  private final Runnable endRound = this::endRound;
  private boolean roundEndScheduled;
  private volatile boolean stopped;

  @SuppressWarnings("this-escape") // The lane only stores its loop.
  public IoLoop(EventLoop eventLoop, WorkerPool pool) {
    this.eventLoop = eventLoop;
    this.pool = pool;
    lane = pool.newLane(this);
  }

  /** Returns a Netty loop that suits this class. Its thread comes from {@code threads}. */
  public static IoEventLoop newEventLoop(
      @Nullable IoEventLoopGroup parent, Executor threads, IoHandlerFactory transport) {
    return new SingleThreadIoEventLoop(
        parent,
        threads,
        transport,
        Integer.MAX_VALUE,
        RejectedExecutionHandlers.reject(),
        MAX_TASK_MILLIS);
  }

  /** Returns Netty's loop. Any thread. */
  public EventLoop eventLoop() {
    return eventLoop;
  }

  /** Returns whether the current thread is this loop's. Any thread. */
  public boolean inLoop() {
    return eventLoop.inEventLoop();
  }

  /** Gives a job to the workers: with this round's others, or at once from another thread. */
  public void submit(Job job) {
    lane.add(job);
    if (inLoop()) {
      scheduleRoundEnd();
    } else {
      pool.signal(lane);
    }
  }

  /** Returns how many of this loop's jobs wait for a worker. Any thread. */
  public int queuedJobs() {
    return lane.size();
  }

  /** Runs a task after this round's reads and results. */
  public void atRoundEnd(Runnable task) {
    roundEndTasks.add(task);
    scheduleRoundEnd();
  }

  /**
   * Runs a task on this loop soon, in order with {@link #post}. Any thread. Once the loop has
   * stopped the task runs on the caller's, so that it can still release what it carries.
   */
  @Override
  public void execute(Runnable task) {
    posted.add(task);
    wakeIfPosted();
  }

  /** As {@link #execute}, but a worker may wake the loop once for its whole batch. */
  public void post(Runnable task) {
    posted.add(task);
    if (!(Thread.currentThread() instanceof Worker worker && worker.willWake(this))) {
      wakeIfPosted();
    }
  }

  /** Runs what is left, after Netty's loop has ended. Any thread. */
  public void markStopped() {
    stopped = true;
    wakeIfPosted();
  }

  void wakeIfPosted() {
    if (stopped) {
      synchronized (this) {
        runPosted(Integer.MAX_VALUE);
      }
    } else if (!posted.isEmpty() && !woken.get() && woken.compareAndSet(false, true)) {
      schedule();
    }
  }

  private void scheduleRoundEnd() {
    if (!roundEndScheduled) {
      roundEndScheduled = true;
      schedule();
    }
  }

  private void schedule() {
    try {
      eventLoop.execute(endRound);
    } catch (RejectedExecutionException stopping) {
      woken.set(false); // markStopped() runs what is left.
    }
  }

  private void endRound() {
    roundEndScheduled = true; // What is added from here on is handled below.
    woken.set(false);
    runPosted(MAX_POSTED_PER_ROUND);
    for (Runnable task = roundEndTasks.poll(); task != null; task = roundEndTasks.poll()) {
      runQuietly(task);
    }
    roundEndScheduled = false;
    if (!lane.isEmpty()) {
      pool.signal(lane);
    }
    wakeIfPosted();
  }

  private void runPosted(int most) {
    Runnable task;
    for (int i = 0; i < most && (task = posted.poll()) != null; i++) {
      runQuietly(task);
    }
  }

  private static void runQuietly(Runnable task) {
    try {
      task.run();
    } catch (Throwable e) {
      LOG.warn("A task on an I/O thread failed", e);
    }
  }
}
