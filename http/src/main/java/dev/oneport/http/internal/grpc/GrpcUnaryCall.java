package dev.oneport.http.internal.grpc;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.BodyAccumulator;
import dev.oneport.protocol.internal.call.BatchWriter;
import dev.oneport.protocol.internal.codec.Compressors;
import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCountUtil;
import org.jspecify.annotations.Nullable;

/** One gRPC request and its reply. */
final class GrpcUnaryCall extends GrpcCall {
  /** Keeps a message within the memory budget while the end of the body is awaited. */
  private @Nullable BodyAccumulator early;

  /** The request's until it is decoded, and later the response's unless that is small. */
  private @Nullable ByteBuf payload;

  private @Nullable Message smallResponse;
  private boolean compressed;

  GrpcUnaryCall(HttpExchange exchange, GrpcFormat format, Compression encoding) {
    super(exchange, format, encoding);
  }

  @Override
  void onBegun() {
    if (timeLeft() != null) {
      // The body mostly comes in the same round, and a call answered by then needs no timer.
      connection().loop().atRoundEnd(this::watchDeadline);
    }
  }

  @Override
  void onMessage(ByteBuf message, boolean isCompressed, boolean ending) {
    compressed = isCompressed;
    if (ending) {
      payload = message;
      return;
    }
    try {
      early = new BodyAccumulator(server().budget());
      early.add(message, message.readableBytes());
    } finally {
      message.release();
    }
  }

  @Override
  void onInputEnded() {
    if (early != null) {
      payload = early.take();
    }
    start(requireNonNull(payload).readableBytes());
  }

  @Override
  public Compression requestCompression() {
    return compressed ? encoding : Compression.NONE;
  }

  @Override
  protected Message decodeRequest(Message prototype) {
    ByteBuf bytes = requireNonNull(payload);
    payload = null;
    try {
      Compression compression = requestCompression();
      if (compression != Compression.NONE) {
        // The message lives as long as the call, and so does the count of what it grew by.
        ByteBuf packed = bytes;
        bytes = Compressors.decompress(compression, packed, server().limits(), this::reserve);
        packed.release();
      }
      return format.codec().decode(bytes, prototype);
    } finally {
      bytes.release();
    }
  }

  @Override
  protected void encodeResponse(Message response) {
    boolean gzip = responseCompression() == Compression.GZIP && clientAcceptsGzip();
    prepareHead(gzip);
    prepareTrailers(null);
    int size = response.getSerializedSize();
    if (size <= BatchWriter.MAX_COPIED_BYTES
        && !gzip
        && format.codec() == server().codecs().binary()) {
      smallResponse = response; // A buffer is cheapest on the thread that releases it.
    } else {
      payload =
          GrpcFrames.encode(response, format.codec(), gzip ? Compression.GZIP : Compression.NONE);
      size = payload.readableBytes() - GrpcFrames.PREFIX_BYTES;
    }
    setResponseBytes(size);
  }

  @Override
  protected void encodeEnd(@Nullable RpcException error) {
    prepareHead(false);
    prepareTrailers(error);
  }

  @Override
  protected void sendResponse() {
    sendHead();
    ByteBuf framed =
        smallResponse != null
            ? GrpcFrames.encode(smallResponse, format.codec(), Compression.NONE)
            : requireNonNull(payload);
    payload = null;
    exchange.write(framed);
    sendStatus(null);
  }

  @Override
  protected void cleanUp() {
    super.cleanUp();
    ReferenceCountUtil.release(payload);
    if (early != null) {
      early.discard();
    }
  }
}
