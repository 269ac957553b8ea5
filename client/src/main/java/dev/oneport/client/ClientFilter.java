package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.protocol.RpcException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.UnaryOperator;

/**
 * Code around unary calls, once for all attempts. Filters run in the order channel, service,
 * method, and what they do after {@code next} runs in reverse. Most are easiest written with {@link
 * #blocking}. One filter serves many calls at once.
 */
@FunctionalInterface
public interface ClientFilter {
  /**
   * Runs around the rest of the chain, which it may also leave uncalled or call again. It starts on
   * the caller's thread, and what it chains to {@code next}'s stage runs on the I/O thread. It must
   * not block, unless {@link #mayBlock} says so.
   */
  CompletionStage<Message> filter(ClientController controller, Message request, Next next)
      throws Exception;

  /** Returns whether the filter needs a worker thread when the call is async. */
  default boolean mayBlock() {
    return false;
  }

  /** Adapts a filter written as straight code. It holds its thread until the call has ended. */
  static ClientFilter blocking(Blocking filter) {
    requireNonNull(filter, "filter");
    return new ClientFilter() {
      @Override
      public CompletionStage<Message> filter(ClientController cntl, Message request, Next next)
          throws Exception {
        UnaryOperator<Message> waiting = passed -> cntl.await(next.call(passed));
        return CompletableFuture.completedFuture(filter.filter(cntl, request, waiting));
      }

      @Override
      public boolean mayBlock() {
        return true;
      }
    };
  }

  /** The later filters and the server. */
  @FunctionalInterface
  interface Next {
    /** Never throws. The stage fails with an {@link RpcException}. */
    CompletionStage<Message> call(Message request);
  }

  /** A filter as straight code. */
  @FunctionalInterface
  interface Blocking {
    /** Returns the response. {@code next} returns it too, or throws {@link RpcException}. */
    Message filter(ClientController controller, Message request, UnaryOperator<Message> next)
        throws Exception;
  }
}
