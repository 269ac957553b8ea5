package dev.oneport.http.internal.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.CallStream;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import org.jspecify.annotations.Nullable;

/** A gRPC call in which either side streams. */
final class GrpcStreamCall extends GrpcCall implements CallStream.Wire {
  /** A waiting message below this size is copied, as it would pin a whole read buffer. */
  private static final int MIN_SHARED_BYTES = 16_000;

  private @Nullable CallStream messages;
  private volatile boolean headEncoded;
  private volatile boolean mayGzip;
  private volatile boolean lastReadCompressed;

  GrpcStreamCall(HttpExchange exchange, GrpcFormat format, Compression encoding) {
    super(exchange, format, encoding);
    lastReadCompressed = encoding != Compression.NONE;
  }

  @Override
  void onBegun() {
    exchange.setBodyMayRest(method().isClientStreaming());
    messages = startStream(this);
  }

  @Override
  void onMessage(ByteBuf message, boolean compressed, boolean ending) {
    ByteBuf kept = message;
    if (message.readableBytes() < MIN_SHARED_BYTES) {
      kept = Unpooled.wrappedBuffer(ByteBufUtil.getBytes(message));
      message.release();
    }
    if (!requireNonNull(messages).offer(kept, compressed)) {
      exchange.pauseBody();
    }
  }

  @Override
  void onInputEnded() {
    requireNonNull(messages).endInput();
  }

  @Override
  public void resumeReading() {
    exchange.resumeBody();
  }

  /** Returns how the message that was read last was compressed. */
  @Override
  public Compression requestCompression() {
    return lastReadCompressed ? encoding : Compression.NONE;
  }

  @Override
  public Message decode(ByteBuf bytes, boolean compressed, Message prototype) {
    lastReadCompressed = compressed;
    try {
      return parse(bytes, compressed, prototype);
    } catch (RpcException e) {
      throw afterStart(e);
    }
  }

  /** Announces gzip wherever it is accepted, so that the handler can decide for each message. */
  @Override
  public void encodeHead() {
    mayGzip = clientAcceptsGzip();
    prepareHead(mayGzip);
    headEncoded = true;
  }

  @Override
  public ByteBuf encode(Message message) {
    boolean gzip = mayGzip && responseCompression() == Compression.GZIP;
    return GrpcFrames.encode(message, format.codec(), gzip ? Compression.GZIP : Compression.NONE);
  }

  @Override
  public boolean isWritable() {
    return exchange.isWritable();
  }

  @Override
  public void write(ByteBuf framed) {
    setResponseBytes(responseBytes() + framed.readableBytes() - GrpcFrames.PREFIX_BYTES);
    sendHead();
    exchange.write(framed);
  }

  @Override
  public void onWritable() {
    if (messages != null) {
      messages.onWritable();
    }
  }

  @Override
  protected void encodeEnd(@Nullable RpcException error) {
    if (!headEncoded) {
      prepareHead(false);
    }
    prepareTrailers(error);
  }

  @Override
  protected void sendResponse() {
    sendStatus(null);
  }

  @Override
  protected Message decodeRequest(Message prototype) {
    throw new IllegalStateException("A stream's messages are decoded as they are read");
  }

  @Override
  protected void encodeResponse(Message response) {
    throw new IllegalStateException("A stream's messages are encoded as they are written");
  }
}
