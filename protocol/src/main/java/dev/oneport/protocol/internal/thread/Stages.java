package dev.oneport.protocol.internal.thread;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Bridges between stages and blocking code. */
public final class Stages {
  private Stages() {}

  /**
   * Waits for a stage and throws its failure unwrapped.
   *
   * @throws CancellationException if the thread is interrupted, whose flag then stays set
   */
  public static <T extends @Nullable Object> T await(CompletionStage<T> stage) {
    CompletableFuture<T> future = stage.toCompletableFuture();
    if (!future.isDone()) {
      IoThread.refuseToBlock();
      WorkerPool.beforeBlocking();
    }
    try {
      return future.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new CancellationException("Interrupted while waiting");
    } catch (ExecutionException e) {
      Throwable cause = unwrap(e);
      throw cause instanceof RuntimeException unchecked
          ? unchecked
          : new CompletionException(cause);
    }
  }

  /** Returns the failure inside the wrappers that futures add. */
  public static Throwable unwrap(Throwable failure) {
    Throwable cause = failure.getCause();
    boolean wrapper =
        failure instanceof CompletionException || failure instanceof ExecutionException;
    return wrapper && cause != null ? unwrap(cause) : failure;
  }

  /** Returns a stage whose dependants run on {@code executor} if they have to wait. */
  public static <T extends @Nullable Object> CompletableFuture<T> resumeOn(
      Executor executor, CompletableFuture<T> future) {
    return future.isDone() ? future : future.whenCompleteAsync((value, failure) -> {}, executor);
  }
}
