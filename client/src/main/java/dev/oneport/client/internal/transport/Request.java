package dev.oneport.client.internal.transport;

import com.google.protobuf.Message;
import io.netty.buffer.ByteBuf;

/** A call as its {@link Wire} has encoded it, which any number of attempts can send. */
public interface Request {
  /** Returns the size of the message and the attachment. */
  int bytes();

  /** Gives one more message of a stream, encoded. Any thread. */
  default ByteBuf encode(Message message) {
    throw new UnsupportedOperationException("The protocol has no streams");
  }

  /** Releases the encoded message. */
  void release();
}
