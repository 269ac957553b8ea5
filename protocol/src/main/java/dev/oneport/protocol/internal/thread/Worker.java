package dev.oneport.protocol.internal.thread;

import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.util.concurrent.FastThreadLocal;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A pool thread. It empties one lane, then tells that lane's loop of all results at once. */
final class Worker extends FastThreadLocalThread {
  private static final ThrottledLog LOG = new ThrottledLog(Worker.class);
  private static final long KEEP_ALIVE_NANOS = TimeUnit.SECONDS.toNanos(60);
  private static final long NOT_QUICK = 0;

  private final WorkerPool pool;

  /** The number of the quick job being run. Whoever clears it takes this worker off the ready. */
  private final AtomicLong quickJob = new AtomicLong(NOT_QUICK);

  private volatile @Nullable Lane lane;
  private volatile @Nullable Pace pace;
  private long jobsRun;
  private long jobSeenByMonitor;

  Worker(WorkerPool pool, String name, Lane first) {
    super(name);
    this.pool = pool;
    lane = first;
    setDaemon(true);
  }

  /** Wakes this idle worker for a lane that already counts it as ready. */
  void assign(Lane next) {
    lane = next;
    LockSupport.unpark(this);
  }

  /** Returns whether this worker will wake {@code loop} itself, after its batch. */
  boolean willWake(IoLoop loop) {
    Lane current = lane;
    return current != null && current.loop == loop && quickJob.get() != NOT_QUICK;
  }

  /** On the monitor: stops counting on this worker if its quick job has lasted a whole tick. */
  void checkProgress(long tickNanos) {
    long job = quickJob.get();
    Pace current = pace;
    if (job != NOT_QUICK && job == jobSeenByMonitor && leaveReady(job) && current != null) {
      current.record(tickNanos);
    }
    jobSeenByMonitor = job;
  }

  /** On this worker: lets the lane go on without it. */
  void beforeBlocking() {
    leaveReady(quickJob.get());
  }

  private boolean leaveReady(long job) {
    Lane current = lane;
    if (job == NOT_QUICK || current == null || !quickJob.compareAndSet(job, NOT_QUICK)) {
      return false;
    }
    pool.leave(current);
    return true;
  }

  @Override
  public void run() {
    try {
      for (Lane next = lane; next != null; next = awaitLane()) {
        serve(next);
      }
    } finally {
      FastThreadLocal.removeAll();
    }
  }

  private void serve(Lane current) {
    long start = System.nanoTime();
    Job job;
    while ((job = current.poll()) != null) {
      Pace jobPace = job.pace();
      boolean slow = jobPace.isSlow();
      if (slow) {
        pool.leave(current);
        start = System.nanoTime();
      } else {
        if (pace != jobPace) {
          pace = jobPace;
        }
        quickJob.setRelease(++jobsRun);
      }
      runQuietly(job);
      if (slow || quickJob.getAndSet(NOT_QUICK) == NOT_QUICK) {
        current.readyWorkers.incrementAndGet();
      }
      long end = System.nanoTime();
      jobPace.record(end - start);
      start = end;
      if (pool.isExhausted()) {
        break; // Take turns among the lanes.
      }
    }
    current.ranDry = true;
    lane = null;
    current.readyWorkers.decrementAndGet();
    current.loop.wakeIfPosted();
  }

  private static void runQuietly(Job job) {
    try {
      job.run();
    } catch (Throwable e) {
      LOG.warn("A worker's job failed", e);
    }
    Thread.interrupted(); // One handler's interrupt must not reach the next.
  }

  private @Nullable Lane awaitLane() {
    Lane next = pool.nextLaneOrIdle(this);
    if (next != null) {
      lane = next;
      return next;
    }
    long giveUp = System.nanoTime() + KEEP_ALIVE_NANOS;
    while ((next = lane) == null) {
      long left = giveUp - System.nanoTime();
      if ((left <= 0 || pool.isClosed()) && pool.retire(this)) {
        return null;
      }
      LockSupport.parkNanos(this, Math.max(left, 1));
      Thread.interrupted();
    }
    return next;
  }
}
