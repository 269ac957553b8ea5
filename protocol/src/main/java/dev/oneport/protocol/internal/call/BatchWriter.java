package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.thread.IoLoop;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelOutboundBuffer;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Gathers what a connection writes in one round into few buffers, and flushes once at the round's
 * end, whether or not anybody asks. Confined to the loop.
 *
 * <p>The promise of a small write succeeds when the bytes have been copied. To act once they are on
 * their way, write an empty buffer.
 */
public final class BatchWriter extends ChannelOutboundHandlerAdapter {
  /** Larger writes are passed on as they are. */
  public static final int MAX_COPIED_BYTES = 2048;

  private static final int BATCH_BYTES = 16 << 10;
  private static final int FIRST_BATCH_BYTES = 512;

  private final IoLoop loop;
  private final Traffic traffic;
  private final AtomicLong serverUnsent;
  private final Runnable flushTask = this::flushNow;
  private @Nullable ChannelHandlerContext context;
  private @Nullable ByteBuf batch;
  private int nextBatchBytes = FIRST_BATCH_BYTES;
  private boolean flushScheduled;
  private long unsent;

  public BatchWriter(IoLoop loop, Traffic traffic, AtomicLong serverUnsent) {
    this.loop = loop;
    this.traffic = traffic;
    this.serverUnsent = serverUnsent;
  }

  @Override
  public void handlerAdded(ChannelHandlerContext added) {
    context = added;
  }

  /** Lends the buffer that is sent next, to append about that many bytes before anything else. */
  public ByteBuf buffer(int expectedBytes) {
    ByteBuf current = batch;
    if (current != null && current.writableBytes() < expectedBytes) {
      nextBatchBytes = BATCH_BYTES;
      passBatchOn();
      current = batch; // A listener of that write may have begun another.
    }
    if (current == null) {
      current = Buffers.allocate(Math.max(nextBatchBytes, expectedBytes));
      batch = current;
      flushLater();
    }
    return current;
  }

  /** Takes {@code bytes} and sends them, after all that was written before. */
  public void send(ByteBuf bytes) {
    ChannelHandlerContext ctx = requireNonNull(context);
    if (bytes.isReadable()) {
      write(ctx, bytes, ctx.voidPromise());
    } else {
      bytes.release();
    }
  }

  @Override
  public void write(ChannelHandlerContext ctx, Object message, ChannelPromise promise) {
    int size = message instanceof ByteBuf bytes ? bytes.readableBytes() : 0;
    if (size > 0 && size <= MAX_COPIED_BYTES) {
      ByteBuf bytes = (ByteBuf) message;
      buffer(size).writeBytes(bytes, bytes.readerIndex(), size);
      bytes.release();
      promise.trySuccess();
      return;
    }
    passBatchOn();
    traffic.bytesOut += size;
    ctx.write(message, ctx.channel().isActive() ? promise : promise.unvoid());
    countUnsent();
    flushLater();
  }

  @Override
  public void flush(ChannelHandlerContext ctx) {
    flushLater();
  }

  @Override
  public void close(ChannelHandlerContext ctx, ChannelPromise promise) {
    flushNow();
    ctx.close(promise);
  }

  /** Tells the server how much of the output the peer has left unread. */
  void countUnsent() {
    Channel channel = requireNonNull(context).channel();
    long now = channel.isWritable() || !channel.isActive() ? 0 : channel.bytesBeforeWritable();
    if (now != unsent) {
      serverUnsent.addAndGet(now - unsent);
      unsent = now;
    }
  }

  /**
   * Returns 0 if no output waits, and otherwise a number that grows only when some is sent. A write
   * that has to wait lowers it, because Netty counts an overhead for each.
   */
  long progress() {
    ChannelOutboundBuffer output = requireNonNull(context).channel().unsafe().outboundBuffer();
    if (output == null || output.isEmpty()) {
      return 0;
    }
    return 2 * (traffic.bytesOut - output.totalPendingWriteBytes() + output.currentProgress()) + 1;
  }

  private void flushLater() {
    if (!flushScheduled) {
      flushScheduled = true;
      loop.atRoundEnd(flushTask);
    }
  }

  private void flushNow() {
    flushScheduled = false;
    ByteBuf last = batch;
    if (last != null && last.readableBytes() < nextBatchBytes / 4) {
      nextBatchBytes = Math.max(nextBatchBytes / 2, FIRST_BATCH_BYTES);
    }
    passBatchOn();
    requireNonNull(context).flush();
    countUnsent();
  }

  private void passBatchOn() {
    ByteBuf full = batch;
    ChannelHandlerContext ctx = requireNonNull(context);
    batch = null;
    if (full != null && ctx.channel().isActive()) {
      traffic.bytesOut += full.readableBytes();
      ctx.write(full, ctx.voidPromise());
    } else if (full != null) {
      full.release();
    }
  }
}
