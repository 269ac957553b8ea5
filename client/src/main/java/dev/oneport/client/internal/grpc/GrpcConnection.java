package dev.oneport.client.internal.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.oneport.client.internal.transport.Connection;
import dev.oneport.client.internal.transport.Dialer;
import dev.oneport.client.internal.transport.Exchange;
import dev.oneport.client.internal.transport.Failure;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpScheme;
import io.netty.handler.codec.http2.DefaultHttp2Connection;
import io.netty.handler.codec.http2.DefaultHttp2ConnectionDecoder;
import io.netty.handler.codec.http2.DefaultHttp2ConnectionEncoder;
import io.netty.handler.codec.http2.DefaultHttp2FrameReader;
import io.netty.handler.codec.http2.DefaultHttp2FrameWriter;
import io.netty.handler.codec.http2.DefaultHttp2HeadersDecoder;
import io.netty.handler.codec.http2.DefaultHttp2LocalFlowController;
import io.netty.handler.codec.http2.DefaultHttp2RemoteFlowController;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionAdapter;
import io.netty.handler.codec.http2.Http2ConnectionDecoder;
import io.netty.handler.codec.http2.Http2ConnectionEncoder;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameAdapter;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.codec.http2.UniformStreamByteDistributor;
import io.netty.util.AsciiString;
import io.netty.util.collection.IntObjectHashMap;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An HTTP/2 connection. Netty reads the frames and keeps the windows. Confined to the loop. */
final class GrpcConnection extends Connection {
  private static final int STREAM_WINDOW_BYTES = 1 << 20;

  /**
   * It is given back as data arrives, so that a paused stream cannot starve the others, and so
   * bounds nothing. It is large because brpc resets a stream whose reply does not fit in what is
   * left of it.
   */
  private static final int CONNECTION_WINDOW_BYTES = 1 << 30;

  private final GrpcWire wire;
  private final AsciiString scheme;
  private final AsciiString authority;
  private final IntObjectHashMap<GrpcStream> active = new IntObjectHashMap<>();
  private final Http2Connection streams = new DefaultHttp2Connection(false);
  private final Handler handler;
  private final Runnable flushTask = this::flush;

  private @Nullable ChannelHandlerContext context;
  private boolean flushScheduled;

  /** Why the server said that it would close, if that was an error. */
  private String goAwayReason = "";

  GrpcConnection(Dialer dialer, InetSocketAddress address, Owner owner, GrpcWire wire) {
    super(dialer, address, owner, wire.name());
    this.wire = wire;
    scheme = (dialer.tls() == null ? HttpScheme.HTTP : HttpScheme.HTTPS).name();
    authority = new AsciiString(dialer.authority(address));
    streams.local().flowController(new DefaultHttp2LocalFlowController(streams, 0.5f, true));
    UniformStreamByteDistributor turns = new UniformStreamByteDistributor(streams);
    turns.minAllocationChunk(Http2CodecUtil.DEFAULT_MAX_FRAME_SIZE);
    streams.remote().flowController(new DefaultHttp2RemoteFlowController(streams, turns));
    streams.remote().flowController().listener(stream -> onWritabilityChanged(stream.id()));
    streams.addListener(new StreamEvents());

    long maxHeaderBytes = wire.limits().get(Limit.MAX_HEADER_BYTES);
    Http2ConnectionEncoder encoder =
        new DefaultHttp2ConnectionEncoder(streams, new DefaultHttp2FrameWriter());
    Http2ConnectionDecoder decoder =
        new DefaultHttp2ConnectionDecoder(
            streams,
            encoder,
            new DefaultHttp2FrameReader(new DefaultHttp2HeadersDecoder(true, maxHeaderBytes)));
    decoder.frameListener(new FrameEvents());
    handler =
        new Handler(
            decoder,
            encoder,
            new Http2Settings()
                .pushEnabled(false)
                .maxHeaderListSize(maxHeaderBytes)
                .initialWindowSize(STREAM_WINDOW_BYTES));
  }

  @Override
  protected void install(ChannelPipeline pipeline) {
    pipeline.addLast(handler);
  }

  @Override
  protected boolean hasRoom() {
    return streams.local().canOpenStream();
  }

  @Override
  protected int activeCount() {
    return active.size();
  }

  @Override
  protected void send(Exchange exchange) {
    GrpcRequest request = (GrpcRequest) exchange.request();
    int id = streams.local().incrementAndGetNextStreamId();
    GrpcStream stream = new GrpcStream(this, wire, id, exchange);
    active.put(id, stream);
    Http2Headers headers = request.toHeaders(scheme, authority, exchange.nanosLeft());
    handler.encoder().writeHeaders(context(), id, headers, 0, false, context().newPromise());
    flushLater();
    if (!stream.hasEnded()) {
      if (request.body() != null) {
        writeData(id, request.body().retainedSlice(), true);
      }
      exchange.onSent(stream);
    }
    if (id == Integer.MAX_VALUE) {
      retire("The connection has used all its stream ids", false);
    }
  }

  @Override
  protected void failActive(Failure failure) {
    Failure explained =
        goAwayReason.isEmpty()
            ? failure
            : Failure.ofConnection(failure.kind(), failure.error().text() + goAwayReason, null);
    List.copyOf(active.values()).forEach(stream -> stream.end(null, explained));
  }

  /** The call has ended. Unless the frame being read closes its stream, a reset must. */
  void remove(GrpcStream ended) {
    active.remove(ended.id);
    loop()
        .atRoundEnd(
            () -> {
              if (streams.stream(ended.id) != null && channel().isActive()) {
                handler.resetStream(
                    context(), ended.id, Http2Error.CANCEL.code(), context().newPromise());
                flushLater();
              }
            });
    onRoom();
  }

  boolean isWritable(int id) {
    Http2Stream stream = streams.stream(id);
    return stream != null && streams.remote().flowController().isWritable(stream);
  }

  /** Takes {@code bytes}. */
  void writeData(int id, ByteBuf bytes, boolean last) {
    handler.encoder().writeData(context(), id, bytes, 0, last, context().newPromise());
    flushLater();
  }

  void giveBackWindow(int id, int bytes) {
    try {
      streams.local().flowController().consumeBytes(streams.stream(id), bytes);
      flushLater();
    } catch (Http2Exception e) {
      onException(e);
    }
  }

  /** Netty reports it in the middle of a write, which must not start another. */
  private void onWritabilityChanged(int id) {
    GrpcStream stream = active.get(id);
    if (stream != null && stream.isWritable()) {
      loop().execute(stream::onWritable);
    }
  }

  private void flushLater() {
    if (!flushScheduled) {
      flushScheduled = true;
      loop().atRoundEnd(flushTask);
    }
  }

  private void flush() {
    flushScheduled = false;
    if (channel().isActive()) {
      handler.flush(context());
    }
  }

  private ChannelHandlerContext context() {
    return requireNonNull(context);
  }

  private final class StreamEvents extends Http2ConnectionAdapter {
    @Override
    public void onStreamClosed(Http2Stream stream) {
      onRoom();
    }

    @Override
    public void onGoAwayReceived(int lastId, long code, ByteBuf text) {
      if (code != Http2Error.NO_ERROR.code()) {
        goAwayReason = " (GOAWAY " + code + ": " + Excerpt.of(text.toString(UTF_8)) + ")";
      }
      RpcException leaving =
          new RpcException(ErrorCode.STOPPING, "The server is going away" + goAwayReason);
      retire(leaving.text(), true);
      for (GrpcStream stream : List.copyOf(active.values())) {
        if (stream.id > lastId) {
          stream.end(null, Failure.ofServer(leaving));
        }
      }
    }
  }

  private final class FrameEvents extends Http2FrameAdapter {
    @Override
    public void onSettingsRead(ChannelHandlerContext ctx, Http2Settings settings) {
      becomeReady();
      onRoom();
    }

    @Override
    public void onHeadersRead(
        ChannelHandlerContext ctx,
        int id,
        Http2Headers headers,
        int dependency,
        short weight,
        boolean exclusive,
        int padding,
        boolean last) {
      onHeadersRead(ctx, id, headers, padding, last);
    }

    @Override
    public void onHeadersRead(
        ChannelHandlerContext ctx, int id, Http2Headers headers, int padding, boolean last) {
      GrpcStream stream = active.get(id);
      if (stream != null) {
        if (last) {
          countReply();
        }
        stream.onHeaders(headers, last);
      }
    }

    @Override
    public int onDataRead(
        ChannelHandlerContext ctx, int id, ByteBuf data, int padding, boolean last) {
      GrpcStream stream = active.get(id);
      return stream == null ? data.readableBytes() + padding : stream.onData(data, padding, last);
    }

    @Override
    public void onRstStreamRead(ChannelHandlerContext ctx, int id, long code) {
      GrpcStream stream = active.get(id);
      if (stream != null) {
        stream.onReset(code);
      }
    }
  }

  private final class Handler extends Http2ConnectionHandler {
    Handler(
        Http2ConnectionDecoder decoder, Http2ConnectionEncoder encoder, Http2Settings settings) {
      super(decoder, encoder, settings);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext ctx) throws Exception {
      context = ctx;
      super.handlerAdded(ctx);
      int growth = CONNECTION_WINDOW_BYTES - Http2CodecUtil.DEFAULT_WINDOW_SIZE;
      streams.local().flowController().incrementWindowSize(streams.connectionStream(), growth);
      flushLater();
    }

    /** A frame for a call that has ended was sent before our reset arrived, and needs no answer. */
    @Override
    protected void onStreamError(
        ChannelHandlerContext ctx,
        boolean outbound,
        Throwable cause,
        Http2Exception.StreamException error) {
      GrpcStream stream = active.get(error.streamId());
      String reason = Excerpt.of(String.valueOf(error.getMessage()));
      if (stream != null && outbound) {
        stream.fail(ErrorCode.BAD_REQUEST, "The request cannot be sent: " + reason);
      } else if (stream != null) {
        stream.end(null, Failure.ofBadReply(reason));
      }
    }

    @Override
    protected void onConnectionError(
        ChannelHandlerContext ctx,
        boolean outbound,
        Throwable cause,
        @Nullable Http2Exception error) {
      if (error == null || outbound) {
        onException(cause);
      } else {
        fail(
            Failure.ofBadReply(
                "it is not HTTP/2: " + Excerpt.of(String.valueOf(error.getMessage()))));
      }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
      onError(ctx, false, cause);
    }
  }
}
