package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.client.internal.call.CallState;
import dev.oneport.client.internal.call.Engine;
import dev.oneport.client.internal.call.Plan;
import dev.oneport.client.internal.call.UnaryCall;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The filters of one unary call, and then its attempts. */
final class FilterChain {
  private final BoundMethod method;
  private final ClientController controller;
  private final CallState state;
  private final Message prototype;

  /**
   * The thread that filters may block: a blocking call's own, or the worker that took the chain.
   */
  private volatile @Nullable Thread owner;

  FilterChain(BoundMethod method, ClientController controller, CallState state, Message prototype) {
    this.method = method;
    this.controller = controller;
    this.state = state;
    this.prototype = prototype;
  }

  /** The future completes once the controller has the outcome, usually on the I/O thread. */
  CompletableFuture<Message> run(Message request, boolean callerWaits) {
    if (callerWaits) {
      owner = Thread.currentThread();
    }
    return call(0, request);
  }

  private CompletableFuture<Message> call(int index, Message request) {
    CompletableFuture<Message> outcome = new CompletableFuture<>();
    List<ClientFilter> filters = method.options.filters;
    if (index < filters.size()
        && filters.get(index).mayBlock()
        && owner != Thread.currentThread()) {
      moveToWorker(index, request, outcome);
    } else {
      step(index, request, outcome);
    }
    return outcome;
  }

  private void moveToWorker(int index, Message request, CompletableFuture<Message> outcome) {
    Engine engine = method.engine;
    RpcException refusal = engine.checkBacklog();
    if (refusal != null) {
      settle(index, outcome, null, refusal);
      return;
    }
    engine
        .workers()
        .execute(
            () -> {
              owner = Thread.currentThread();
              step(index, request, outcome);
            });
  }

  private void step(int index, Message request, CompletableFuture<Message> outcome) {
    CompletionStage<Message> stage;
    try {
      stage = requireNonNull(enter(index, request), "A filter returned null instead of a stage");
    } catch (Throwable e) {
      stage = CompletableFuture.failedFuture(e);
    }
    stage.whenComplete((response, thrown) -> settle(index, outcome, response, thrown));
  }

  private CompletionStage<Message> enter(int index, Message request) throws Exception {
    List<ClientFilter> filters = method.options.filters;
    if (index < filters.size()) {
      return filters.get(index).filter(controller, request, passed -> call(index + 1, passed));
    }
    Plan plan = method.plan(controller, state, prototype);
    return UnaryCall.start(method.engine, plan, state, method.checkedRequest(request));
  }

  private void settle(
      int index,
      CompletableFuture<Message> outcome,
      @Nullable Message response,
      @Nullable Throwable thrown) {
    RpcException failure = null;
    if (thrown != null) {
      failure = method.toFailure(thrown);
    } else if (!prototype.getClass().isInstance(response)) {
      String name = prototype.getDescriptorForType().getFullName();
      failure = new RpcException(ErrorCode.INTERNAL, "A client filter did not return a " + name);
    }
    if (index == 0) {
      state.end(failure);
    }
    if (failure == null) {
      outcome.complete(requireNonNull(response));
    } else {
      outcome.completeExceptionally(failure);
    }
  }
}
