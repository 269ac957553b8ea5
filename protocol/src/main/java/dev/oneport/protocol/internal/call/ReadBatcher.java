package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.thread.IoLoop;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import org.jspecify.annotations.Nullable;

/**
 * Holds a small read until the loop has read its other sockets, so that a round's requests are
 * decoded back to back. A system call between each two would leave the processor's caches cold for
 * every one of them. Confined to the loop.
 */
final class ReadBatcher extends ChannelInboundHandlerAdapter {
  /** Larger buffers pay for their own warming, and thousands of them held at once would add up. */
  private static final int MAX_HELD_CAPACITY = 4096;

  private final IoLoop loop;
  private final Runnable passOnTask = this::passOn;
  private @Nullable ChannelHandlerContext context;
  private @Nullable ByteBuf held;

  ReadBatcher(IoLoop loop) {
    this.loop = loop;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext added) {
    context = added;
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    // A full buffer is followed by another read at once, which a pause must be able to prevent.
    if (held == null
        && message instanceof ByteBuf bytes
        && bytes.capacity() <= MAX_HELD_CAPACITY
        && bytes.isWritable()) {
      held = bytes;
      loop.atRoundEnd(passOnTask);
    } else {
      passOn();
      ctx.fireChannelRead(message);
    }
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) {
    if (held == null) {
      ctx.fireChannelReadComplete();
    }
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    passOn();
    ctx.fireUserEventTriggered(event);
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    passOn();
    ctx.fireExceptionCaught(cause);
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    passOn();
    ctx.fireChannelInactive();
  }

  private void passOn() {
    ByteBuf bytes = held;
    if (bytes != null) {
      held = null;
      requireNonNull(context).fireChannelRead(bytes).fireChannelReadComplete();
    }
  }
}
