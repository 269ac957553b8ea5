package dev.oneport.protocol;

import com.google.protobuf.Message;
import java.util.concurrent.CompletionStage;

/**
 * Code around streaming calls, run once per stream and ordered like {@link ServerFilter}s. To see
 * each message, pass {@code next} a {@link StreamWrapper}. One filter serves many calls at once.
 */
@FunctionalInterface
public interface ServerStreamFilter {
  /** Runs around the rest of the chain. It must not block, unless {@link #mayBlock} says so. */
  CompletionStage<Void> filter(
      Controller controller, MessageStream<Message, Message> stream, Next next) throws Exception;

  /** Returns whether the filter needs a worker thread, even around a non-blocking method. */
  default boolean mayBlock() {
    return false;
  }

  /** The later filters and the handler. */
  @FunctionalInterface
  interface Next {
    /** Never throws. The stage fails with an {@link RpcException}, whatever the handler threw. */
    CompletionStage<Void> call(MessageStream<Message, Message> stream);
  }
}
