package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.text.ThrottledLog;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Actions that wait for something that happens at most once. Thread-safe. */
public final class Signal {
  private static final ThrottledLog LOG = new ThrottledLog(Signal.class);

  private final Executor loop;

  /** Guarded by this. Null once fired. */
  private @Nullable Set<Runnable> waiting = new LinkedHashSet<>();

  public Signal(Executor loop) {
    this.loop = loop;
  }

  /** Returns what withdraws the action. */
  public Runnable add(Runnable action) {
    requireNonNull(action, "action");
    Runnable entry = () -> runQuietly(action);
    synchronized (this) {
      if (waiting != null) {
        waiting.add(entry);
        return () -> remove(entry);
      }
    }
    loop.execute(entry);
    return () -> {};
  }

  private synchronized void remove(Runnable entry) {
    if (waiting != null) {
      waiting.remove(entry);
    }
  }

  /** Has the loop run the actions after its current step, which they then cannot disturb. */
  public void fire() {
    Set<Runnable> due;
    synchronized (this) {
      due = waiting;
      waiting = null;
    }
    if (due != null) {
      due.forEach(loop::execute);
    }
  }

  private static void runQuietly(Runnable action) {
    try {
      action.run();
    } catch (Throwable e) {
      LOG.warn("A call's listener failed", e);
    }
  }
}
