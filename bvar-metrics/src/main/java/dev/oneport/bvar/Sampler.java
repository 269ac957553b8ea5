package dev.oneport.bvar;

import java.lang.System.Logger.Level;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The clock of windows and histories: it samples them once a second. Programs use the {@linkplain
 * #shared shared} one without naming it; tests pass a {@linkplain #manual manual} one. Thread-safe.
 */
public final class Sampler {
  /** Work done once a second, in the order of registration, by one thread at a time. */
  interface Task {
    void sample(long nowNanos);
  }

  static final long SECOND_NANOS = 1_000_000_000L;

  /** Bounds the wait for a thread that is stuck in a user's supplier. */
  private static final long JOIN_MILLIS = 2_000;

  private static final Sampler SHARED = new Sampler(false);

  private final boolean manual;
  private final AtomicLong manualNanos = new AtomicLong();
  private final Set<Task> tasks = new LinkedHashSet<>(); // Guarded by this.
  private volatile @Nullable Thread thread; // Written under this.

  private Sampler(boolean manual) {
    this.manual = manual;
  }

  /**
   * Returns the sampler that follows real time. Its daemon thread, {@code bvar-sampler}, exists
   * only while something needs sampling: closing the last such variable ends and joins it.
   */
  public static Sampler shared() {
    return SHARED;
  }

  /** Returns a new sampler that has no thread, and whose time moves only by {@link #advance}. */
  public static Sampler manual() {
    return new Sampler(true);
  }

  /**
   * Moves a manual sampler's time on, sampling on the calling thread after each second.
   *
   * @throws IllegalStateException on the shared sampler
   */
  public void advance(int seconds) {
    if (!manual) {
      throw new IllegalStateException("only a Sampler.manual() can be advanced");
    }
    if (seconds < 0) {
      throw new IllegalArgumentException("seconds must not be negative, got " + seconds);
    }
    for (int i = 0; i < seconds; i++) {
      manualNanos.addAndGet(SECOND_NANOS);
      sampleAll();
    }
  }

  long nowNanos() {
    return manual ? manualNanos.get() : System.nanoTime();
  }

  synchronized void add(Task task) {
    tasks.add(task);
    if (!manual && thread == null) {
      // It outlives its creator, so it inherits neither thread locals nor a class loader.
      Thread started = new Thread(null, this::runUntilReplaced, "bvar-sampler", 0, false);
      started.setContextClassLoader(Sampler.class.getClassLoader());
      started.setDaemon(true);
      thread = started;
      started.start();
    }
  }

  void remove(Task task) {
    Thread ending;
    synchronized (this) {
      if (!tasks.remove(task) || !tasks.isEmpty()) {
        return;
      }
      ending = thread;
      thread = null;
    }
    if (ending != null && ending != Thread.currentThread()) {
      LockSupport.unpark(ending);
      try {
        ending.join(JOIN_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void runUntilReplaced() {
    long due = System.nanoTime() + SECOND_NANOS;
    while (thread == Thread.currentThread()) {
      long wait = due - System.nanoTime();
      if (wait > 0) {
        Thread.interrupted(); // A stray interrupt would turn parking into spinning.
        LockSupport.parkNanos(wait);
      } else {
        sampleAll();
        // Seconds lost to a pause are skipped; rates divide by the time that really passed.
        due += SECOND_NANOS * (1 + (System.nanoTime() - due) / SECOND_NANOS);
      }
    }
  }

  private void sampleAll() {
    Task[] due;
    synchronized (this) {
      due = tasks.toArray(new Task[0]);
    }
    for (Task task : due) {
      try {
        task.sample(nowNanos());
      } catch (RuntimeException | Error e) {
        // Every other variable depends on this thread, so it goes on.
        System.getLogger(Sampler.class.getName()).log(Level.WARNING, "Sampling failed", e);
      }
    }
  }
}
