package dev.oneport.bench.load;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http2.DefaultHttp2FrameReader;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersEncoder;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameAdapter;
import io.netty.handler.codec.http2.Http2FrameReader;
import io.netty.handler.codec.http2.Http2FrameTypes;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersEncoder;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.util.AsciiString;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Queue;

/** Unary gRPC calls over HTTP/2 with prior knowledge, within the server's flow-control windows. */
final class GrpcClient extends Client {
  /** Our windows are so large that the server never waits for them. */
  private static final int RECEIVE_WINDOW = 1 << 30;

  private static final AsciiString GRPC_STATUS = AsciiString.cached("grpc-status");

  private static final class Stream {
    final int id;
    final Call call;
    int sentBytes;

    /** What the server granted this stream beyond the initial window. */
    long grantedBytes;

    Stream(int id, Call call) {
      this.id = id;
      this.call = call;
    }
  }

  private final Http2FrameReader reader = new DefaultHttp2FrameReader(false);
  private final Frames frames = new Frames();
  private final Http2HeadersEncoder hpack = new DefaultHttp2HeadersEncoder();
  private final Http2Headers headers =
      new DefaultHttp2Headers(false).method("POST").scheme("http").authority("127.0.0.1");
  private final Map<Integer, Stream> streams = new HashMap<>();
  private final Queue<Stream> waitingForWindow = new ArrayDeque<>();
  private int nextId = 1;
  private int initialWindow = Http2CodecUtil.DEFAULT_WINDOW_SIZE;
  private long connectionWindow = Http2CodecUtil.DEFAULT_WINDOW_SIZE;
  private int receivedBytes;
  private boolean ready;

  GrpcClient(Channel channel, Listener listener) {
    super(channel, listener);
    headers.add(HttpHeaderNames.CONTENT_TYPE, AsciiString.cached("application/grpc"));
    headers.add(HttpHeaderNames.TE, HttpHeaderValues.TRAILERS);
  }

  @Override
  void begin() {
    out().writeBytes(Http2CodecUtil.connectionPrefaceBuf());
    frame(6, Http2FrameTypes.SETTINGS, 0, 0)
        .writeShort(Http2CodecUtil.SETTINGS_INITIAL_WINDOW_SIZE)
        .writeInt(RECEIVE_WINDOW);
    frame(4, Http2FrameTypes.WINDOW_UPDATE, 0, 0).writeInt(RECEIVE_WINDOW);
    flush();
  }

  @Override
  void write(Call call) {
    Stream stream = new Stream(nextId, call);
    nextId += 2;
    streams.put(stream.id, stream);
    ByteBuf out = frame(0, Http2FrameTypes.HEADERS, Http2Flags.END_HEADERS, stream.id);
    int block = out.writerIndex();
    try {
      hpack.encodeHeaders(stream.id, headers.path(call.exchange.path()), out);
    } catch (Http2Exception e) {
      throw new IllegalStateException("Cannot encode the request's headers", e);
    }
    out.setMedium(block - Http2CodecUtil.FRAME_HEADER_LENGTH, out.writerIndex() - block);
    if (!writeData(stream)) {
      waitingForWindow.add(stream);
    }
  }

  /** Writes what the windows allow, and returns whether that was the rest of the request. */
  private boolean writeData(Stream stream) {
    int total = stream.call.exchange.body().readableBytes();
    while (stream.sentBytes < total) {
      long window =
          Math.min(connectionWindow, initialWindow + stream.grantedBytes - stream.sentBytes);
      int length =
          (int)
              Math.min(
                  window,
                  Math.min(total - stream.sentBytes, Http2CodecUtil.DEFAULT_MAX_FRAME_SIZE));
      if (length <= 0) {
        return false;
      }
      boolean last = stream.sentBytes + length == total;
      frame(length, Http2FrameTypes.DATA, last ? Http2Flags.END_STREAM : 0, stream.id);
      writeBody(stream.call.exchange, stream.sentBytes, length);
      stream.sentBytes += length;
      connectionWindow -= length;
    }
    return true;
  }

  private ByteBuf frame(int length, byte type, int flags, int streamId) {
    return out().writeMedium(length).writeByte(type).writeByte(flags).writeInt(streamId);
  }

  @Override
  protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> unused)
      throws Http2Exception {
    reader.readFrame(ctx, in, frames);
  }

  @Override
  protected void handlerRemoved0(ChannelHandlerContext ctx) {
    reader.close();
  }

  private Call callOn(int streamId) {
    Stream stream = streams.get(streamId);
    if (stream == null) {
      throw new WrongReply("a frame for stream " + streamId + ", which is not open");
    }
    return stream.call;
  }

  private final class Frames extends Http2FrameAdapter {
    @Override
    public void onHeadersRead(
        ChannelHandlerContext ctx, int id, Http2Headers block, int padding, boolean last) {
      Call call = callOn(id);
      boolean right =
          last
              ? AsciiString.contentEquals(block.get(GRPC_STATUS), "0")
              : AsciiString.contentEquals(block.status(), "200");
      if (!right) {
        throw new WrongReply("the call failed with " + block);
      }
      if (last) {
        streams.remove(id);
        complete(call);
      }
    }

    @Override
    public void onHeadersRead(
        ChannelHandlerContext ctx,
        int id,
        Http2Headers block,
        int parent,
        short weight,
        boolean exclusive,
        int padding,
        boolean last) {
      onHeadersRead(ctx, id, block, padding, last);
    }

    @Override
    public int onDataRead(
        ChannelHandlerContext ctx, int id, ByteBuf data, int padding, boolean last) {
      int length = data.readableBytes();
      callOn(id).match(data, length);
      if (last) {
        throw new WrongReply("a reply without trailers");
      }
      receivedBytes += length + padding;
      if (receivedBytes > RECEIVE_WINDOW / 2) {
        frame(4, Http2FrameTypes.WINDOW_UPDATE, 0, 0).writeInt(receivedBytes);
        receivedBytes = 0;
      }
      return length + padding;
    }

    @Override
    public void onSettingsRead(ChannelHandlerContext ctx, Http2Settings settings) {
      initialWindow = Objects.requireNonNullElse(settings.initialWindowSize(), initialWindow);
      frame(0, Http2FrameTypes.SETTINGS, Http2Flags.ACK, 0);
      waitingForWindow.removeIf(GrpcClient.this::writeData);
      if (!ready) {
        ready = true;
        GrpcClient.super.begin();
      }
    }

    @Override
    public void onWindowUpdateRead(ChannelHandlerContext ctx, int id, int increment) {
      Stream stream = streams.get(id);
      if (id == 0) {
        connectionWindow += increment;
      } else if (stream != null) {
        stream.grantedBytes += increment;
      }
      waitingForWindow.removeIf(GrpcClient.this::writeData);
    }

    @Override
    public void onPingRead(ChannelHandlerContext ctx, long data) {
      frame(8, Http2FrameTypes.PING, Http2Flags.ACK, 0).writeLong(data);
    }

    @Override
    public void onRstStreamRead(ChannelHandlerContext ctx, int id, long code) {
      if (streams.containsKey(id)) {
        throw new WrongReply("stream " + id + " was reset with code " + code);
      }
    }

    @Override
    public void onGoAwayRead(ChannelHandlerContext ctx, int lastId, long code, ByteBuf debug) {
      throw new WrongReply("GOAWAY with code " + code, debug);
    }
  }
}
