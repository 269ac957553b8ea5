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
  final Invocation invocation;
  private final int filterCount;

  Chain(ServerCall call, Invocation invocation, int filterCount) {
    this.call = call;
    this.invocation = invocation;
    this.filterCount = filterCount;
  }

  abstract CompletionStage<? extends @Nullable Object> filter(
      int index, I input, @Nullable Standby standby) throws Exception;

  abstract CompletionStage<? extends @Nullable Object> handle(I input) throws Exception;

  /** Returns what a step gave as the next one outward expects it, or throws. */
  abstract @Nullable O checked(@Nullable Object result);

  /**
   * Runs from that filter on. It never throws, and the stage fails only with an RpcException.
   *
   * @param standby the thread of an outer filter that waits for this, or null
   */
  final CompletableFuture<O> call(int index, I input, @Nullable Standby standby) {
    CompletableFuture<O> outcome = new CompletableFuture<>();
    if (index > 0 && !invocation.retain()) {
      outcome.completeExceptionally(Refusals.ENDED);
      return outcome;
    }
    try {
      invocation.onOwnThread(() -> step(index, input, standby, outcome), standby);
    } catch (RejectedExecutionException e) {
      // Filters have run, so the error must not be one that invites a retry.
      end(index, outcome, null, Refusals.STEP_REFUSED);
    }
    return outcome;
  }

  private void step(int index, I input, @Nullable Standby standby, CompletableFuture<O> outcome) {
    boolean isHandler = index == filterCount;
    RpcException cancellation = call.cancellation();
    if (isHandler && cancellation != null) {
      end(index, outcome, null, cancellation);
      return;
    }
    invocation.occupyThread();
    CompletionStage<? extends @Nullable Object> stage;
    try {
      requireNonNull(input, "A filter passed null to next");
      stage =
          requireNonNull(
              isHandler ? handle(input) : filter(index, input, standby),
              "A handler or filter returned null instead of a stage");
    } catch (Throwable e) {
      stage = CompletableFuture.failedFuture(e);
    }
    invocation.vacateThread();
    stage.whenComplete((result, thrown) -> end(index, outcome, result, call.takeFailure(thrown)));
  }

  private void end(
      int index,
      CompletableFuture<O> outcome,
      @Nullable Object result,
      @Nullable RpcException failure) {
    if (index > 0) {
      invocation.release();
    }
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
