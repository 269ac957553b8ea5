package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.protocol.internal.thread.Stages;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;

/**
 * Code around unary calls, on every protocol. Filters run in the order server, service, method, and
 * what they do after {@code next} runs in reverse. Most are easiest written with {@link #blocking}.
 * One filter serves many calls at once.
 */
@FunctionalInterface
public interface ServerFilter {
  /**
   * Runs around the rest of the chain, which it may also leave uncalled. It must not block, unless
   * {@link #mayBlock} says so.
   */
  CompletionStage<Message> filter(Controller controller, Message request, Next next)
      throws Exception;

  /** Returns whether the filter needs a worker thread, even around a non-blocking method. */
  default boolean mayBlock() {
    return false;
  }

  /** Adapts a filter written as straight code. It holds a worker until the call has ended. */
  static ServerFilter blocking(Blocking filter) {
    requireNonNull(filter, "filter");
    return new ServerFilter() {
      @Override
      public CompletionStage<Message> filter(Controller controller, Message request, Next next)
          throws Exception {
        return CompletableFuture.completedFuture(
            filter.filter(controller, request, next::callAndWait));
      }

      @Override
      public boolean mayBlock() {
        return true;
      }
    };
  }

  /** The later filters and the handler. */
  @FunctionalInterface
  interface Next {
    /** Never throws. The stage fails with an {@link RpcException}, whatever the handler threw. */
    CompletionStage<Message> call(Message request);

    /**
     * For a filter that {@linkplain #mayBlock may block}: lends its thread to the rest of the
     * chain, and returns the response.
     *
     * @throws RpcException if the rest fails, or the call is given up while this waits
     */
    default Message callAndWait(Message request) {
      return Stages.await(call(request));
    }
  }

  /** A filter as straight code. */
  @FunctionalInterface
  interface Blocking {
    /** Returns the response. {@code next} returns it too, or throws {@link RpcException}. */
    Message filter(Controller controller, Message request, UnaryOperator<Message> next)
        throws Exception;
  }
}
