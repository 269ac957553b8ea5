package dev.oneport.client.internal.transport;

import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.internal.stream.Outbox;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** One attempt at a call, as a connection sees it. Every method runs on the loop. */
public interface Exchange {
  /** Lends the request. */
  Request request();

  /** Returns the time until the deadline, at least 1, or 0 if there is none. */
  long nanosLeft();

  /** The request is on its way. */
  void onSent(Handle handle);

  /** The server's metadata has come. */
  void onHeaders(Metadata headers);

  /** Takes a message. Returns false to hold the server back until {@link Handle#resumeReading}. */
  boolean onMessage(Reply reply);

  /** A stream has room again. */
  void onWritable();

  /** The last event, unless the exchange was cancelled. A null {@code failure} is success. */
  void onEnd(@Nullable Metadata trailers, @Nullable Failure failure);

  /** An exchange that has been sent. Only streams use more than {@link #cancel}. */
  interface Handle extends Outbox.Sink {
    /** Gives the exchange up, and tells the server where the protocol can. */
    void cancel();

    @Override
    default boolean isWritable() {
      return false;
    }

    @Override
    default void write(ByteBuf bytes) {
      bytes.release();
    }

    default void closeSend() {}

    default void resumeReading() {}
  }
}
