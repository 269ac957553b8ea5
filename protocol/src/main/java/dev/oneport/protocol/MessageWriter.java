package dev.oneport.protocol;

import com.google.protobuf.Message;
import java.util.concurrent.CompletionStage;

/**
 * The outgoing half of a stream. One write at a time, from any thread; writes fail with {@link
 * RpcException} once the call has ended or been cancelled.
 *
 * @param <O> the messages' type
 */
public interface MessageWriter<O extends Message> {
  /** Sends a message, and waits while the peer is behind. Not for I/O threads. */
  void write(O message);

  /** Sends a message without waiting. Write again only when the stage has completed. */
  CompletionStage<Void> writeAsync(O message);

  /** Sends the metadata now rather than with the first message. */
  void sendMetadata();
}
