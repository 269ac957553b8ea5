package dev.oneport.http.internal.h2;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http2.DefaultHttp2HeadersDecoder;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Headers;

/** Netty's HPACK decoder, set to read past the limit so that only one stream has to fail. */
final class RequestHeadersDecoder extends DefaultHttp2HeadersDecoder {
  /** A block must be buffered to keep HPACK in step. One further over the limit is not. */
  private static final long TOLERATED_EXCESS_BYTES = 1 << 20;

  private final long maxBytes;
  private int lastStreamId;

  RequestHeadersDecoder(long maxBytes) {
    super(false, Http2CodecUtil.MAX_HEADER_LIST_SIZE);
    this.maxBytes = maxBytes;
  }

  /** Returns the stream of the last block that was decoded. */
  int lastStreamId() {
    return lastStreamId;
  }

  /** Forgets that stream, once its block has reached it. */
  void markDelivered() {
    lastStreamId = 0;
  }

  @Override
  public Http2Headers decodeHeaders(int streamId, ByteBuf block) throws Http2Exception {
    lastStreamId = streamId;
    return super.decodeHeaders(streamId, block);
  }

  @Override
  protected Http2Headers newHeaders() {
    return new RequestHeaders(maxBytes);
  }

  @Override
  public void maxHeaderListSize(long max, long goAwayMax) {
    // RequestHeaders holds the limit, whether or not the peer has acknowledged it.
  }

  @Override
  public long maxHeaderListSizeGoAway() {
    return maxBytes + TOLERATED_EXCESS_BYTES;
  }
}
