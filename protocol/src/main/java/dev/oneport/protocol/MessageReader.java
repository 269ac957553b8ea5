package dev.oneport.protocol;

import com.google.protobuf.Message;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * The incoming half of a stream. One read at a time, from any thread; reads fail with {@link
 * RpcException} once the call has failed or been cancelled.
 *
 * @param <I> the messages' type
 */
public interface MessageReader<I extends Message> {
  /** Waits for the next message, and returns null after the last. Not for I/O threads. */
  @Nullable I read();

  /** Completes with the next message, or with null after the last. */
  CompletionStage<@Nullable I> readAsync();
}
