package dev.oneport.bench.load;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** One connection of the generator. Confined to the generator's thread. */
abstract class Client extends ByteToMessageDecoder {
  /** Bodies up to this size are copied, so that a batch of small calls is one buffer. */
  private static final int COPIED_BYTES = 1024;

  /** What the generator learns from a connection. */
  interface Listener {
    void onReady(Client client);

    void onReply(Call call, long nowNanos);

    void onReadsDone(Client client);

    void onFailure(Throwable cause);
  }

  private final Listener listener;
  private final Channel channel;
  private @Nullable ByteBuf batch;
  private int openCalls;
  private long readNanos;

  Client(Channel channel, Listener listener) {
    this.channel = channel;
    this.listener = listener;
  }

  /** Encodes the request into {@link #out}. */
  abstract void write(Call call);

  /** Runs once the transport, with its TLS, can carry bytes. */
  void begin() {
    listener.onReady(this);
  }

  /** Writes calls until {@code depth} are open. They are timed from {@code startNanos}. */
  final void fill(Exchange exchange, int depth, long startNanos) {
    for (; openCalls < depth; openCalls++) {
      write(new Call(exchange, startNanos));
    }
  }

  final int openCalls() {
    return openCalls;
  }

  /** Lends the buffer that the next {@link #flush} sends. */
  final ByteBuf out() {
    if (batch == null) {
      batch = channel.alloc().directBuffer(4096);
    }
    return batch;
  }

  final void writeBody(Exchange exchange, int offset, int length) {
    if (length <= COPIED_BYTES) {
      out().writeBytes(exchange.body(), offset, length);
    } else {
      queueBatch();
      queue(exchange.body().slice(offset, length));
    }
  }

  final void flush() {
    queueBatch();
    channel.flush();
  }

  final void complete(Call call) {
    if (call.missingBytes() != 0) {
      throw new WrongReply("the reply body ended " + call.missingBytes() + " bytes early");
    }
    openCalls--;
    listener.onReply(call, readNanos);
  }

  private void queueBatch() {
    if (batch != null) {
      queue(batch);
      batch = null;
    }
  }

  @SuppressWarnings("FutureReturnValueIgnored") // A void promise reports to exceptionCaught.
  private void queue(ByteBuf bytes) {
    channel.write(bytes, channel.voidPromise());
  }

  @Override
  public final void channelActive(ChannelHandlerContext ctx) {
    if (ctx.pipeline().get(SslHandler.class) == null) {
      begin();
    }
  }

  @Override
  public final void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    if (event instanceof SslHandshakeCompletionEvent handshake) {
      if (handshake.isSuccess()) {
        begin();
      } else {
        listener.onFailure(handshake.cause());
      }
    }
  }

  @Override
  public final void channelRead(ChannelHandlerContext ctx, Object bytes) throws Exception {
    readNanos = System.nanoTime();
    super.channelRead(ctx, bytes);
  }

  @Override
  public final void channelReadComplete(ChannelHandlerContext ctx) throws Exception {
    super.channelReadComplete(ctx);
    listener.onReadsDone(this);
    flush();
  }

  @Override
  public final void channelInactive(ChannelHandlerContext ctx) throws Exception {
    super.channelInactive(ctx);
    flush(); // Fails, and so releases, whatever was not sent.
    listener.onFailure(new IOException("the server closed a connection"));
  }

  @Override
  public final void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    Throwable inner = cause.getCause();
    listener.onFailure(cause instanceof DecoderException && inner != null ? inner : cause);
  }
}
