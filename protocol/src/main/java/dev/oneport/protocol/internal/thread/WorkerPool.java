package dev.oneport.protocol.internal.thread;

import dev.oneport.protocol.internal.text.ThrottledLog;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Runs handlers that may block, at close to the cost of running them on the I/O threads.
 *
 * <p>One worker per loop takes a whole round of jobs. A second is woken only when jobs are left
 * waiting: ahead of a job that is {@linkplain Pace known to be slow}, or when a monitor thread sees
 * a worker stuck or a backlog that lasts. Thread-safe; its lock is taken once per batch.
 */
public final class WorkerPool {
  private static final ThrottledLog LOG = new ThrottledLog(WorkerPool.class);
  private static final long TICK_NANOS = 500_000;
  private static final int QUIET_TICKS_BEFORE_SLEEP = 4;
  private static final int CORES = Runtime.getRuntime().availableProcessors();

  private final String threadPrefix;
  private final int maxWorkers;
  private final List<Lane> lanes = new CopyOnWriteArrayList<>();
  private final List<Worker> workers = new CopyOnWriteArrayList<>();
  private final Thread monitor;

  // Guarded by this. The last to rest is the first to wake, so spare workers time out.
  private final ArrayDeque<Worker> idle = new ArrayDeque<>();
  private int started;
  private int nextLane;

  private volatile boolean exhausted;
  private volatile boolean monitorSleeps;
  private volatile boolean closed;

  public WorkerPool(String threadPrefix, int maxWorkers) {
    this.threadPrefix = threadPrefix;
    this.maxWorkers = maxWorkers;
    monitor = new Thread(this::watch, threadPrefix + "-monitor");
    monitor.setDaemon(true);
    monitor.start();
  }

  /** Tells the pool that the current thread, if it is a worker, is about to wait. */
  public static void beforeBlocking() {
    if (Thread.currentThread() instanceof Worker worker) {
      worker.beforeBlocking();
    }
  }

  /** Returns how many worker threads exist. */
  public int threadCount() {
    return workers.size();
  }

  /** Returns how many jobs wait for a worker. */
  public int queuedJobs() {
    return lanes.stream().mapToInt(Lane::size).sum();
  }

  /** Lets queued jobs run, interrupts running ones, and waits that long for the threads to end. */
  public void close(long timeoutNanos) throws InterruptedException {
    closed = true;
    long deadline = System.nanoTime() + timeoutNanos;
    LockSupport.unpark(monitor);
    workers.forEach(Thread::interrupt);
    for (Worker worker : workers) {
      TimeUnit.NANOSECONDS.timedJoin(worker, deadline - System.nanoTime());
    }
    monitor.join();
  }

  Lane newLane(IoLoop loop) {
    Lane lane = new Lane(loop);
    lanes.add(lane);
    return lane;
  }

  /** Sees that a worker will come for the lane's jobs. */
  void signal(Lane lane) {
    if (lane.readyWorkers.get() == 0 && !lane.isEmpty()) {
      addWorker(lane);
    }
    wakeMonitor();
  }

  /** A ready worker will be away for a while: its results go now, and its jobs to another. */
  void leave(Lane lane) {
    lane.readyWorkers.decrementAndGet();
    lane.loop.wakeIfPosted();
    signal(lane);
  }

  boolean isExhausted() {
    return exhausted;
  }

  boolean isClosed() {
    return closed;
  }

  /** Returns a lane whose jobs have no ready worker, or else lists {@code worker} as idle. */
  synchronized @Nullable Lane nextLaneOrIdle(Worker worker) {
    for (int i = 0; i < lanes.size(); i++) {
      nextLane = (nextLane + 1) % lanes.size();
      Lane lane = lanes.get(nextLane);
      if (!lane.isEmpty() && (exhausted || lane.readyWorkers.get() == 0)) {
        lane.readyWorkers.incrementAndGet();
        wakeMonitor();
        return lane;
      }
    }
    exhausted = false;
    idle.push(worker);
    return null;
  }

  /** Returns false if the worker has been given a lane meanwhile. */
  synchronized boolean retire(Worker worker) {
    return idle.removeLastOccurrence(worker) && workers.remove(worker);
  }

  private void addWorker(Lane lane) {
    Worker rested;
    synchronized (this) {
      rested = idle.poll();
      if (rested == null && workers.size() >= maxWorkers) {
        exhausted = true;
        return;
      }
      lane.readyWorkers.incrementAndGet();
      if (rested == null) {
        startWorker(lane);
        return;
      }
    }
    rested.assign(lane); // Outside the lock, which the woken thread will want.
  }

  private void startWorker(Lane lane) {
    Worker worker = new Worker(this, threadPrefix + "-" + ++started, lane);
    workers.add(worker);
    try {
      worker.start();
    } catch (OutOfMemoryError e) {
      workers.remove(worker);
      lane.readyWorkers.decrementAndGet();
      LOG.warn(
          "The system refused worker thread {}; lower maxWorkerThreads", workers.size() + 1, e);
    }
  }

  private void wakeMonitor() {
    if (monitorSleeps) {
      monitorSleeps = false;
      LockSupport.unpark(monitor);
    }
  }

  private void watch() {
    int quietTicks = 0;
    while (!closed) {
      LockSupport.parkNanos(this, TICK_NANOS);
      quietTicks = tick() ? 0 : quietTicks + 1;
      if (quietTicks >= QUIET_TICKS_BEFORE_SLEEP) {
        monitorSleeps = true;
        if (!isBusy() && !closed) { // The tick's own wait may have used up close()'s wake-up.
          LockSupport.park(this);
        }
        monitorSleeps = false;
        quietTicks = 0;
      }
    }
  }

  private boolean tick() {
    for (Worker worker : workers) {
      worker.checkProgress(TICK_NANOS);
    }
    for (Lane lane : lanes) {
      boolean backlog = !lane.ranDry;
      boolean waiting = !lane.isEmpty();
      lane.ranDry = !waiting;
      if (backlog) {
        lane.loop.wakeIfPosted();
      }
      if (waiting && lane.readyWorkers.get() < (backlog ? CORES : 1)) {
        addWorker(lane);
      }
    }
    return isBusy();
  }

  private boolean isBusy() {
    for (Lane lane : lanes) {
      if (lane.readyWorkers.get() > 0 || !lane.isEmpty()) {
        return true;
      }
    }
    return false;
  }
}
