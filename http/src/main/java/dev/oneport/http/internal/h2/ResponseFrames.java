package dev.oneport.http.internal.h2;

import dev.oneport.protocol.internal.call.BatchWriter;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http2.DefaultHttp2FrameWriter;
import io.netty.handler.codec.http2.DefaultHttp2HeadersEncoder;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameTypes;
import io.netty.handler.codec.http2.Http2FrameWriter;
import io.netty.handler.codec.http2.Http2HeadersEncoder;
import io.netty.handler.codec.http2.Http2Settings;
import java.util.Objects;

/**
 * Writes HEADERS and DATA frames straight into a connection's batch, without the buffer and the
 * promises that Netty's writer makes for each. Confined to the loop.
 */
final class ResponseFrames {
  /** The size that every peer accepts. Larger frames would only hold up the other streams. */
  static final int MAX_FRAME_BYTES = Http2CodecUtil.DEFAULT_MAX_FRAME_SIZE;

  private static final int HEADER_BYTES = Http2CodecUtil.FRAME_HEADER_LENGTH;

  private final BatchWriter writer;
  private final DefaultHttp2HeadersEncoder hpack;
  private final Http2FrameWriter control;
  private long maxHeaderListBytes = Long.MAX_VALUE;

  ResponseFrames(BatchWriter writer) {
    this.writer = writer;
    hpack =
        new DefaultHttp2HeadersEncoder(Http2HeadersEncoder.NEVER_SENSITIVE, true) {
          @Override
          public void maxHeaderTableSize(long offered) throws Http2Exception {
            // The table is our memory, so the peer may only shrink it.
            super.maxHeaderTableSize(Math.min(offered, Http2CodecUtil.DEFAULT_HEADER_TABLE_SIZE));
          }
        };
    control = new DefaultHttp2FrameWriter(hpack);
  }

  /** Returns Netty's writer for the other frames. It shares the HPACK table. */
  Http2FrameWriter control() {
    return control;
  }

  /** Returns the size of the largest header list that the peer has said it accepts. */
  long maxHeaderListBytes() {
    return maxHeaderListBytes;
  }

  void onSettings(Http2Settings settings) {
    maxHeaderListBytes =
        Objects.requireNonNullElse(settings.maxHeaderListSize(), maxHeaderListBytes);
  }

  void writeHeaders(ChannelHandlerContext ctx, int streamId, HeaderBlock block, boolean last) {
    if (block.bytes() > MAX_FRAME_BYTES) {
      control.writeHeaders(ctx, streamId, block.fields(), 0, last, ctx.newPromise());
      return;
    }
    ByteBuf out = writer.buffer(HEADER_BYTES + block.bytes());
    int start = out.writerIndex();
    int flags = Http2Flags.END_HEADERS | (last ? Http2Flags.END_STREAM : 0);
    writeFrameHeader(out, 0, Http2FrameTypes.HEADERS, flags, streamId);
    try {
      hpack.encodeHeaders(streamId, block.fields(), out);
    } catch (Http2Exception e) {
      throw new IllegalStateException("HPACK could not encode a response's headers", e);
    }
    out.setMedium(start, out.writerIndex() - start - HEADER_BYTES);
  }

  /** Borrows {@code source} and consumes its next {@code length} bytes, which fit one frame. */
  void writeData(int streamId, ByteBuf source, int length, boolean last) {
    boolean copied = length <= BatchWriter.MAX_COPIED_BYTES;
    ByteBuf out = writer.buffer(HEADER_BYTES + (copied ? length : 0));
    writeFrameHeader(out, length, Http2FrameTypes.DATA, last ? Http2Flags.END_STREAM : 0, streamId);
    if (copied) {
      out.writeBytes(source, length);
    } else {
      writer.send(source.readRetainedSlice(length));
    }
  }

  private static void writeFrameHeader(ByteBuf out, int length, byte type, int flags, int stream) {
    out.writeInt(length << 8 | type).writeByte(flags).writeInt(stream);
  }
}
