package dev.oneport.grpcjava;

import io.grpc.Context;
import java.util.ArrayDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a call's events in order and one at a time, inside its context. Thread-safe. */
final class Callbacks {
  private final Executor handlerThreads;
  private final Context context;
  private final Consumer<Throwable> onThrown;

  // Guarded by this.
  private final ArrayDeque<Runnable> events = new ArrayDeque<>();
  private boolean running;

  Callbacks(Executor handlerThreads, Context context, Consumer<Throwable> onThrown) {
    this.handlerThreads = handlerThreads;
    this.context = context;
    this.onThrown = onThrown;
  }

  /** From a thread on which the handler may run: uses it, unless another event is running. */
  void runHere(Runnable event) {
    if (add(event)) {
      drain();
    }
  }

  /** From any thread. */
  void runLater(Runnable event) {
    if (add(event)) {
      runApart(this::drain);
    }
  }

  /** Runs a task on a handler thread, without waiting for the events. */
  void runApart(Runnable task) {
    try {
      handlerThreads.execute(task);
    } catch (RejectedExecutionException full) {
      // A service frees what it holds in its last callback, so that must run somewhere.
      ForkJoinPool.commonPool().execute(task);
    }
  }

  /** Returns whether the caller has to start the drain. */
  private synchronized boolean add(Runnable event) {
    events.add(event);
    boolean idle = !running;
    running = true;
    return idle;
  }

  private synchronized @Nullable Runnable next() {
    running = !events.isEmpty();
    return events.poll();
  }

  private void drain() {
    Context outer = context.attach();
    try {
      for (Runnable event = next(); event != null; event = next()) {
        try {
          event.run();
        } catch (Throwable e) {
          onThrown.accept(e);
        }
      }
    } finally {
      context.detach(outer);
    }
  }
}
