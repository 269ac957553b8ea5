package dev.oneport.bench.peers;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2ConnectionHandlerBuilder;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameAdapter;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2LocalFlowController;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.codec.http2.ReadOnlyHttp2Headers;
import io.netty.util.AsciiString;

/** Answers each HTTP/2 stream with its own data and gRPC's trailers, with no channel per stream. */
@SuppressWarnings(
    "FutureReturnValueIgnored") // The encoder closes the connection on a failed write.
final class BareGrpc extends Http2FrameAdapter {
  private static final int WINDOW_BYTES = 1 << 20;
  private static final Http2Headers HEADERS =
      ReadOnlyHttp2Headers.serverHeaders(
          false,
          HttpResponseStatus.OK.codeAsText(),
          HttpHeaderNames.CONTENT_TYPE,
          AsciiString.cached("application/grpc"));
  private static final Http2Headers TRAILERS =
      ReadOnlyHttp2Headers.trailers(
          false, AsciiString.cached("grpc-status"), AsciiString.cached("0"));

  private final Http2ConnectionHandler handler;

  private BareGrpc(Http2ConnectionHandler handler) {
    this.handler = handler;
  }

  static ChannelHandler newHandler() {
    Http2ConnectionHandler handler =
        new Http2ConnectionHandlerBuilder()
            .server(true)
            .initialSettings(
                Http2Settings.defaultSettings()
                    .initialWindowSize(WINDOW_BYTES)
                    .maxConcurrentStreams(1024))
            .gracefulShutdownTimeoutMillis(0)
            .frameListener(new Http2FrameAdapter())
            .build();
    handler.decoder().frameListener(new BareGrpc(handler));
    return handler;
  }

  @Override
  public void onSettingsRead(ChannelHandlerContext ctx, Http2Settings settings)
      throws Http2Exception {
    Http2Stream connection = handler.connection().connectionStream();
    Http2LocalFlowController flow = handler.connection().local().flowController();
    flow.incrementWindowSize(connection, WINDOW_BYTES - flow.initialWindowSize(connection));
  }

  @Override
  public void onHeadersRead(
      ChannelHandlerContext ctx,
      int id,
      Http2Headers headers,
      int parent,
      short weight,
      boolean exclusive,
      int padding,
      boolean last) {
    handler.encoder().writeHeaders(ctx, id, HEADERS, 0, false, ctx.voidPromise());
  }

  @Override
  public int onDataRead(
      ChannelHandlerContext ctx, int id, ByteBuf data, int padding, boolean last) {
    int consumed = data.readableBytes() + padding;
    handler.encoder().writeData(ctx, id, data.retain(), 0, false, ctx.voidPromise());
    if (last) {
      handler.encoder().writeHeaders(ctx, id, TRAILERS, 0, true, ctx.voidPromise());
    }
    return consumed;
  }
}
