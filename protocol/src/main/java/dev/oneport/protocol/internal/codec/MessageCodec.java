package dev.oneport.protocol.internal.codec;

import com.google.protobuf.Message;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import io.netty.buffer.ByteBuf;

/** One encoding of messages. Thread-safe. */
public interface MessageCodec {
  /**
   * Borrows {@code bytes} and moves no index.
   *
   * @throws RpcException with {@link ErrorCode#BAD_REQUEST} if they are not such a message
   */
  Message decode(ByteBuf bytes, Message prototype);

  /** As {@link #decode}, but required fields may be missing if the encoding can allow that. */
  default Message decodePartial(ByteBuf bytes, Message prototype) {
    return decode(bytes, prototype);
  }

  /**
   * Borrows {@code out} and appends to it.
   *
   * @throws RpcException with {@link ErrorCode#BAD_RESPONSE} if the encoding cannot hold the
   *     message
   */
  void encode(Message message, ByteBuf out);

  /** Gives the encoded message in a pooled buffer. */
  default ByteBuf encode(Message message) {
    return Buffers.filled(out -> encode(message, out));
  }
}
