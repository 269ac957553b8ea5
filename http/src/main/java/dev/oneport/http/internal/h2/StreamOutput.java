package dev.oneport.http.internal.h2;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.internal.call.Timeouts;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2RemoteFlowController;
import io.netty.handler.codec.http2.Http2Stream;
import org.jspecify.annotations.Nullable;

/**
 * The sending side of one stream. What the peer's windows have room for is written at once, and the
 * rest waits in Netty's flow controller, which shares the connection fairly. Confined to the loop.
 */
final class StreamOutput {
  /** Writers pause while this much waits for the peer. */
  private static final int FULL_BYTES = 32 << 10;

  /** What a waiting piece costs beyond its bytes. */
  private static final int PIECE_BYTES = 64;

  private final Http2Session session;
  private final Http2Stream stream;
  private final Http2Exchange exchange;
  private long waitingBytes;
  private long progressAt;

  StreamOutput(Http2Session session, Http2Stream stream, Http2Exchange exchange) {
    this.session = session;
    this.stream = stream;
    this.exchange = exchange;
  }

  boolean isWritable() {
    return waitingBytes < FULL_BYTES;
  }

  /** Sends a head at once, or trailers after the data. */
  void sendHeaders(HeaderBlock block, boolean last) {
    if (waitingBytes == 0) {
      session.frames().writeHeaders(session.context(), stream.id(), block, last);
      endIf(last);
    } else {
      enqueue(new Piece(Unpooled.EMPTY_BUFFER, block, true));
    }
  }

  /** Takes {@code data}. */
  void sendData(ByteBuf data, boolean last) {
    int size = data.readableBytes();
    if (waitingBytes == 0 && (size == 0 || takeWindows(size))) {
      session.frames().writeData(stream.id(), data, size, last);
      data.release();
      endIf(last);
    } else {
      enqueue(new Piece(data, null, last));
    }
  }

  /** Returns whether the peer has kept a window shut for too long. Called at each tick. */
  boolean isStalled(Timeouts timeouts) {
    if (waitingBytes == 0) {
      return false;
    }
    // With its own window open, a stream waits only for its turn, or for the socket, which the
    // connection watches.
    boolean ownFault = flow().windowSize(stream) <= 0;
    if (!ownFault && flow().windowSize(session.connection().connectionStream()) > 0) {
      progressAt = timeouts.nowMillis();
    }
    long since = ownFault ? progressAt : Math.max(progressAt, session.progressAt);
    return timeouts.hasPassed(Limit.STALL_TIMEOUT_MILLIS, since);
  }

  private boolean takeWindows(int size) {
    Http2RemoteFlowController flow = flow();
    Http2Stream whole = session.connection().connectionStream();
    if (size > ResponseFrames.MAX_FRAME_BYTES
        || size > flow.windowSize(stream)
        || size > flow.windowSize(whole)
        || !session.context().channel().isWritable()) {
      return false;
    }
    try {
      flow.incrementWindowSize(stream, -size);
      flow.incrementWindowSize(whole, -size);
      return true;
    } catch (Http2Exception e) {
      throw new IllegalStateException("Only a growing window can overflow", e);
    }
  }

  private void enqueue(Piece piece) {
    if (waitingBytes == 0) {
      progressAt = session.nowMillis();
    }
    count(piece.size() + PIECE_BYTES);
    flow().addFlowControlled(stream, piece);
    session.sendWaitingLater();
  }

  private void count(int change) {
    boolean wasFull = !isWritable();
    waitingBytes += change;
    exchange.connection().countHeldOutput(change);
    if (wasFull && isWritable()) {
      exchange
          .connection()
          .loop()
          .execute(exchange::announceWritable); // Not inside the controller.
    }
  }

  private void endIf(boolean last) {
    if (last) {
      exchange.onResponseSent();
    }
  }

  private Http2RemoteFlowController flow() {
    return session.encoder().flowController();
  }

  /** Data or trailers that wait for their turn. */
  private final class Piece implements Http2RemoteFlowController.FlowControlled {
    private final ByteBuf data;
    private final @Nullable HeaderBlock trailers;
    private final boolean last;
    private boolean released;

    Piece(ByteBuf data, @Nullable HeaderBlock trailers, boolean last) {
      this.data = data;
      this.trailers = trailers;
      this.last = last;
    }

    @Override
    public int size() {
      return released ? 0 : data.readableBytes();
    }

    @Override
    public void write(ChannelHandlerContext ctx, int allowedBytes) {
      if (trailers != null) {
        session.frames().writeHeaders(ctx, stream.id(), trailers, true);
        return;
      }
      int left = Math.min(allowedBytes, size());
      count(-left);
      do {
        int length = Math.min(left, ResponseFrames.MAX_FRAME_BYTES);
        session.frames().writeData(stream.id(), data, length, last && length == size());
        left -= length;
      } while (left > 0);
      progressAt = session.nowMillis();
      session.progressAt = progressAt;
    }

    @Override
    public void writeComplete() {
      release();
      endIf(last);
    }

    @Override
    public void error(ChannelHandlerContext ctx, Throwable cause) {
      release();
      exchange.reset(Http2Error.INTERNAL_ERROR); // Does nothing if the stream's end is the cause.
    }

    @Override
    public boolean merge(ChannelHandlerContext ctx, Http2RemoteFlowController.FlowControlled next) {
      return false;
    }

    private void release() {
      if (!released) {
        count(-(size() + PIECE_BYTES));
        released = true;
        data.release();
      }
    }
  }
}
