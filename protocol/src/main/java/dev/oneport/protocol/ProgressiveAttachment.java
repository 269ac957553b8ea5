package dev.oneport.protocol;

import com.google.protobuf.ByteString;
import java.util.concurrent.CompletionStage;

/**
 * An HTTP response body of unknown length. Thread-safe.
 *
 * <p>Writes are held until the handler returns, so that it can still fail with an ordinary error. A
 * {@link #flush} or a full buffer sends the head earlier. Writes throw {@link RpcException} once
 * the body has stopped.
 */
public interface ProgressiveAttachment extends AutoCloseable {
  /** Writes bytes, and waits while the reader is behind. Not for I/O threads. */
  void write(ByteString bytes);

  /** Writes text as UTF-8, and waits while the reader is behind. Not for I/O threads. */
  default void write(String text) {
    write(ByteString.copyFromUtf8(text));
  }

  /** Writes bytes without waiting. Write again only when the stage has completed. */
  CompletionStage<Void> writeAsync(ByteString bytes);

  /** Sends the head and what is held now. Call it from the handler, after setting the headers. */
  void flush();

  /** Runs {@code action} once when the body has stopped for any reason. It must not block. */
  void onStop(Runnable action);

  /** Marks the body as endless: a draining server closes it rather than waiting for it. */
  void closeOnDrain();

  /** Breaks off the response, so that the client sees that it is incomplete. */
  void abort();

  /** Ends the body after what has been written. */
  @Override
  void close();
}
