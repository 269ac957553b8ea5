package dev.oneport.client.internal.transport;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.protocol.RpcException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.function.BiFunction;

/**
 * One received message, not yet decoded. Whoever holds it releases {@code bytes}.
 *
 * @param decoder borrows the bytes and is given the prototype; it may throw {@link RpcException}
 */
public record Reply(
    ByteBuf bytes,
    boolean compressed,
    ByteString attachment,
    BiFunction<ByteBuf, Message, Message> decoder) {

  /** Returns a copy that needs no release, and releases this one. */
  public Reply moveToHeap() {
    ByteBuf copy = Unpooled.wrappedBuffer(ByteBufUtil.getBytes(bytes));
    bytes.release();
    return new Reply(copy, compressed, attachment, decoder);
  }

  /**
   * Returns the message and releases the bytes. Any thread.
   *
   * @throws RpcException if the reply is malformed or inflates too far
   */
  public Message decode(Message prototype) {
    try {
      return decoder.apply(bytes, prototype);
    } catch (RpcException e) {
      throw Failure.ofBadReply(e).error();
    } finally {
      bytes.release();
    }
  }
}
