package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.RpcException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/** Filters and then a handler, for calls that pass an {@code I} inward and an {@code O} outward. */
abstract class Chain<I, O extends @Nullable Object> {
  final ServerCall call;
  private final Invocation invocation;
  private final int filterCount;

  Chain(ServerCall call, Invocation invocation, int filterCount) {
    this.call = call;
    this.invocation = invocation;
    this.filterCount = filterCount;
  }

  abstract CompletionStage<? extends @Nullable Object> filter(int index, I input) throws Exception;

  abstract CompletionStage<? extends @Nullable Object> handle(I input) throws Exception;

  /** Returns what a step gave as the next one outward expects it, or throws. */
  abstract @Nullable O checked(@Nullable Object result);

  /** Runs from that filter on. It never throws, and the stage fails only with an RpcException. */
  final CompletionStage<O> call(int index, I input) {
    CompletableFuture<O> outcome = new CompletableFuture<>();
    try {
      invocation.onOwnThread(() -> step(index, input, outcome));
    } catch (RejectedExecutionException e) {
      outcome.completeExceptionally(Refusals.EXECUTOR_FULL);
    }
    return outcome;
  }

  private void step(int index, I input, CompletableFuture<O> outcome) {
    boolean isHandler = index == filterCount;
    RpcException cancellation = call.cancellation();
    if (isHandler && (cancellation != null || !invocation.retain())) {
      outcome.completeExceptionally(cancellation != null ? cancellation : Refusals.ENDED);
      return;
    }
    CompletionStage<? extends @Nullable Object> stage;
    try {
      requireNonNull(input, "A filter passed null to next");
      stage =
          requireNonNull(
              isHandler ? handle(input) : filter(index, input),
              "A handler or filter returned null instead of a stage");
    } catch (Throwable e) {
      stage = CompletableFuture.failedFuture(e);
    }
    stage.whenComplete(
        (result, thrown) -> {
          RpcException failure = call.takeFailure(thrown);
          if (isHandler) {
            invocation.release();
          }
          settle(outcome, result, failure);
        });
  }

  private void settle(
      CompletableFuture<O> outcome, @Nullable Object result, @Nullable RpcException failure) {
    if (failure != null) {
      outcome.completeExceptionally(failure);
      return;
    }
    try {
      outcome.complete(checked(result));
    } catch (RuntimeException e) {
      outcome.completeExceptionally(call.toFailure(e));
    }
  }
}
