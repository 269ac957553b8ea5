package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.thread.Stages;
import dev.oneport.protocol.internal.thread.WorkerPool;
import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A thread that waits for the rest of a chain, and runs its steps meanwhile. If those queued for
 * another thread, blocking filters could fill a pool and wait for each other. Thread-safe.
 */
final class Standby {
  // Guarded by this.
  private final ArrayDeque<Runnable> steps = new ArrayDeque<>(1);
  private boolean over;

  /** Gives the waiting thread a step. Returns false if it waits no more. */
  synchronized boolean offer(Runnable step) {
    if (!over) {
      steps.add(step);
      notifyAll();
    }
    return !over;
  }

  /**
   * Returns the outcome or throws its failure. A call that is given up ends the wait too, since its
   * stage may never complete.
   */
  <T extends @Nullable Object> T await(CompletableFuture<T> outcome, ServerCall call) {
    if (outcome.isDone()) {
      end();
      runSteps();
    } else {
      outcome.whenComplete((result, failure) -> end());
      Runnable withdraw =
          call.onCancel(() -> outcome.completeExceptionally(requireNonNull(call.cancellation())));
      WorkerPool.beforeBlocking();
      runSteps();
      withdraw.run();
    }
    return Stages.await(outcome);
  }

  private void runSteps() {
    for (Runnable step = take(); step != null; step = take()) {
      step.run();
    }
  }

  private synchronized void end() {
    over = true;
    notifyAll();
  }

  private synchronized @Nullable Runnable take() {
    while (steps.isEmpty() && !over) {
      try {
        wait();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt(); // Stages.await reports it.
        over = true;
      }
    }
    return steps.poll();
  }
}
