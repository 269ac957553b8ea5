package dev.oneport.protocol;

import com.google.protobuf.Message;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * The shapes that a method's code can take. A handler fails its call by throwing {@link
 * RpcException}; any other exception is logged, and the peer gets an internal error.
 *
 * <p>One handler serves many calls at once: on workers, or on I/O threads if its method is
 * {@linkplain MethodOptions#withNonBlocking non-blocking}. It releases nothing that it is given.
 */
public sealed interface Handler {
  /** Returns the response, and may block. */
  @FunctionalInterface
  non-sealed interface Unary<I extends Message> extends Handler {
    /** Returns the response; null only after {@code setFailed}, or if its type has no fields. */
    @Nullable Message handle(Controller controller, I request) throws Exception;
  }

  /** Returns at once, and completes the response later. */
  @FunctionalInterface
  non-sealed interface UnaryAsync<I extends Message> extends Handler {
    /** Starts the call. The controller stays usable until the stage completes. */
    CompletionStage<? extends @Nullable Message> handle(Controller controller, I request)
        throws Exception;
  }

  /** Writes any number of responses, and may block. */
  @FunctionalInterface
  non-sealed interface ServerStreaming<I extends Message> extends Handler {
    /** Runs the call, which ends when this returns. */
    void handle(Controller controller, I request, MessageWriter<Message> responses)
        throws Exception;
  }

  /** Reads any number of requests, and may block. */
  @FunctionalInterface
  non-sealed interface ClientStreaming<I extends Message> extends Handler {
    /** Returns the one response. */
    @Nullable Message handle(Controller controller, MessageReader<I> requests) throws Exception;
  }

  /** Reads and writes in any order, and may block. */
  @FunctionalInterface
  non-sealed interface BidiStreaming<I extends Message> extends Handler {
    /** Runs the call, which ends when this returns. */
    void handle(Controller controller, MessageStream<I, Message> stream) throws Exception;
  }

  /** Serves a streaming method of any shape without holding a thread. */
  @FunctionalInterface
  non-sealed interface StreamingAsync<I extends Message> extends Handler {
    /** Starts the call, which ends when the stage completes. */
    CompletionStage<?> handle(Controller controller, MessageStream<I, Message> stream)
        throws Exception;
  }
}
