package dev.oneport.client;

import com.google.protobuf.Message;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.RpcException;
import java.util.concurrent.CompletionStage;

/**
 * The caller's end of a streaming call. Reads return the server's messages, and then null or the
 * call's {@link RpcException}. Read to that end or {@link #close} the stream, or the call stays
 * open. A read and a write may run at the same time.
 *
 * @param <I> the requests' type
 * @param <O> the responses' type
 */
public interface ClientStream<I extends Message, O extends Message>
    extends MessageStream<O, I>, AutoCloseable {
  /** Tells the server that no more requests follow those written. Never blocks. */
  void closeSend();

  /** Completes when the call has ended, with its failure if any. Messages may still be unread. */
  CompletionStage<Void> whenEnded();

  /** Cancels the call unless it has ended. Any thread; never blocks. */
  @Override
  void close();

  /** Does nothing: a client's metadata is sent when the stream opens. */
  @Override
  default void sendMetadata() {}

  /**
   * Ends a client-streaming call: closes the sending side, and waits for the one response and the
   * status. Not for I/O threads.
   *
   * @throws RpcException if the call fails, or does not have exactly one response
   */
  default O finish() {
    closeSend();
    O response = read();
    if (response == null || read() != null) {
      close();
      throw new RpcException(
          ErrorCode.BAD_RESPONSE,
          "The server sent " + (response == null ? "no response" : "more than one response"));
    }
    return response;
  }
}
