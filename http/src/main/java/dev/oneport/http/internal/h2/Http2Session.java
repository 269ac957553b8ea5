package dev.oneport.http.internal.h2;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.Session;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http2.DefaultHttp2Connection;
import io.netty.handler.codec.http2.DefaultHttp2ConnectionDecoder;
import io.netty.handler.codec.http2.DefaultHttp2ConnectionEncoder;
import io.netty.handler.codec.http2.DefaultHttp2FrameReader;
import io.netty.handler.codec.http2.DefaultHttp2LocalFlowController;
import io.netty.handler.codec.http2.DefaultHttp2RemoteFlowController;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionEncoder;
import io.netty.handler.codec.http2.Http2ConnectionHandler;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2PromisedRequestVerifier;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.handler.codec.http2.UniformStreamByteDistributor;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The server's side of one HTTP/2 connection: its windows, faults and end. Netty reads the frames
 * and keeps the streams' states. Confined to the loop.
 */
final class Http2Session extends Http2ConnectionHandler implements Session {
  private static final ThrottledLog LOG = new ThrottledLog(Http2Session.class);
  private static final int STREAM_WINDOW_BYTES = 256 << 10;

  /** It is given back as data arrives, so that a paused stream cannot starve the others. */
  private static final int CONNECTION_WINDOW_BYTES = 4 << 20;

  /** Data waits for the socket, so only heads and acknowledgements can pile up to this. */
  private static final int MAX_BEHIND_BYTES = 1 << 20;

  private static final long DRAIN_PING = 0x647261696eL;
  private static final long DRAIN_PING_MILLIS = 1000;
  private static final long PROBE_MILLIS = 200;

  private enum State {
    OPEN,
    /** The first GOAWAY is out. Streams that were on their way are still served. */
    WARNED,
    /** No more streams are accepted, and the connection closes after the last. */
    FINISHING,
    CLOSED
  }

  private final ServerConnection owner;
  private final ResponseFrames frames;
  private final RequestHeadersDecoder hpack;
  private final Http2Requests requests;
  private final FrameWatch watch;
  private final ResetAllowance allowance;
  private final Runnable sendWaiting = this::sendWaiting;
  private @Nullable ChannelHandlerContext context;
  private State state = State.OPEN;
  private boolean draining;
  private boolean sendScheduled;

  private int highestResetStream;

  /** When waiting data of any stream was last sent. */
  long progressAt;

  static Http2Session create(ServerConnection owner, HttpExchange.Handler handler) {
    Http2Connection streams = new DefaultHttp2Connection(true);
    streams.local().flowController(new DefaultHttp2LocalFlowController(streams, 0.5f, true));
    // RFC 9113 has dropped priorities, and their tree is costly.
    UniformStreamByteDistributor turns = new UniformStreamByteDistributor(streams);
    turns.minAllocationChunk(ResponseFrames.MAX_FRAME_BYTES);
    streams.remote().flowController(new DefaultHttp2RemoteFlowController(streams, turns));
    ResponseFrames frames = new ResponseFrames(owner.writer());
    RequestHeadersDecoder hpack =
        new RequestHeadersDecoder(owner.limits().get(Limit.MAX_HEADER_BYTES));
    Http2ConnectionEncoder encoder = new DefaultHttp2ConnectionEncoder(streams, frames.control());
    return new Http2Session(owner, handler, frames, hpack, encoder);
  }

  private Http2Session(
      ServerConnection owner,
      HttpExchange.Handler handler,
      ResponseFrames frames,
      RequestHeadersDecoder hpack,
      Http2ConnectionEncoder encoder) {
    super(
        new DefaultHttp2ConnectionDecoder(
            encoder.connection(),
            encoder,
            new DefaultHttp2FrameReader(hpack),
            Http2PromisedRequestVerifier.ALWAYS_VERIFY,
            /* autoAckSettings= */ true,
            /* autoAckPing= */ true,
            /* validateHeaders= */ false),
        encoder,
        new Http2Settings()
            .maxConcurrentStreams(owner.limits().get(Limit.MAX_CALLS_PER_CONNECTION))
            .maxHeaderListSize(owner.limits().get(Limit.MAX_HEADER_BYTES))
            .initialWindowSize(STREAM_WINDOW_BYTES));
    this.owner = owner;
    this.frames = frames;
    this.hpack = hpack;
    watch = new FrameWatch(owner.timeouts());
    allowance = new ResetAllowance(owner.limits().get(Limit.MAX_CALLS_PER_CONNECTION), nowMillis());
    requests = new Http2Requests(this, hpack, handler);
    decoder().frameListener(requests);
  }

  ServerConnection owner() {
    return owner;
  }

  ResponseFrames frames() {
    return frames;
  }

  ChannelHandlerContext context() {
    return requireNonNull(context);
  }

  long nowMillis() {
    return owner.timeouts().nowMillis();
  }

  boolean isDraining() {
    return draining;
  }

  /** Borrows {@code body}. */
  void upgrade(HttpRequest request, ByteBuf body, String settings) {
    try {
      onHttpServerUpgrade(UpgradeSettings.parse(settings));
      requests.addUpgraded(request, body);
    } catch (Http2Exception e) {
      onError(context(), false, e);
    }
  }

  @Override
  public void handlerAdded(ChannelHandlerContext ctx) throws Exception {
    context = ctx;
    super.handlerAdded(ctx);
    int growth = CONNECTION_WINDOW_BYTES - Http2CodecUtil.DEFAULT_WINDOW_SIZE;
    decoder().flowController().incrementWindowSize(connection().connectionStream(), growth);
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object bytes) throws Exception {
    int wasted = watch.scan((ByteBuf) bytes);
    if (wasted > 0) {
      onStreamsWasted(wasted);
    }
    super.channelRead(ctx, bytes);
    if (ctx.channel().bytesBeforeWritable() > MAX_BEHIND_BYTES) {
      owner.setReadPaused(true);
    }
  }

  /** One long download must not keep resets, pings and other requests from being heard. */
  @Override
  public boolean readsWhileBehind() {
    return true;
  }

  @Override
  protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) throws Exception {
    if (state == State.CLOSED) {
      in.skipBytes(in.readableBytes());
    } else {
      super.decode(ctx, in, out);
    }
  }

  /** Netty's would read on while the connection is paused, and pile up answers to pings. */
  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) {
    discardSomeReadBytes();
    sendWaitingLater();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext ctx) {
    if (ctx.channel().isWritable()) {
      owner.setReadPaused(false);
      sendWaitingLater(); // Not now, which may be in the middle of a frame.
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) throws Exception {
    state = State.CLOSED;
    super.channelInactive(ctx);
  }

  /** Has the frames that wait for a window or for the socket sent at the end of this round. */
  void sendWaitingLater() {
    if (!sendScheduled) {
      sendScheduled = true;
      owner.loop().atRoundEnd(sendWaiting);
    }
  }

  private void sendWaiting() {
    sendScheduled = false;
    try {
      if (state != State.CLOSED && context().channel().isWritable()) {
        encoder().flowController().writePendingBytes();
      }
    } catch (Http2Exception | RuntimeException e) {
      onError(context(), true, e);
    }
  }

  void giveBackWindow(Http2Stream stream, int bytes) {
    try {
      decoder().flowController().consumeBytes(stream, bytes);
    } catch (Http2Exception e) {
      onError(context(), true, e);
    }
  }

  void reset(int streamId, Http2Error error) {
    highestResetStream = Math.max(highestResetStream, streamId);
    resetStream(context(), streamId, error.code(), context().newPromise());
  }

  void onAnswered() {
    allowance.onAnswered();
  }

  private void onStreamsWasted(int streams) {
    if (!allowance.spend(streams, nowMillis())) {
      fail(
          Http2Error.ENHANCE_YOUR_CALM,
          "Over "
              + allowance.capacity()
              + " streams were opened only to be reset; the allowance grows with "
              + owner.limits().describe(Limit.MAX_CALLS_PER_CONNECTION));
    }
  }

  @Override
  protected void onStreamError(
      ChannelHandlerContext ctx,
      boolean outbound,
      Throwable cause,
      Http2Exception.StreamException error) {
    int id = error.streamId();
    boolean wasHeaders = hpack.lastStreamId() == id;
    hpack.markDelivered();
    boolean closed = connection().stream(id) == null && error.error() == Http2Error.STREAM_CLOSED;
    if (closed && id <= highestResetStream) {
      return; // It may have been sent before our reset arrived.
    }
    if (closed && wasHeaders) {
      fail(Http2Error.PROTOCOL_ERROR, "Stream " + id + " is closed, and cannot be opened");
    } else {
      // Netty calls it a protocol error when the stream began with its last frame.
      reset(id, wasHeaders && requests.hasEnded(id) ? Http2Error.STREAM_CLOSED : error.error());
      onStreamsWasted(1);
    }
  }

  @Override
  protected void onConnectionError(
      ChannelHandlerContext ctx,
      boolean outbound,
      Throwable cause,
      @Nullable Http2Exception error) {
    if (error == null || outbound) {
      owner.fail(cause);
    } else {
      fail(error.error(), Excerpt.of(String.valueOf(error.getMessage())));
    }
  }

  private void fail(Http2Error error, String reason) {
    if (state != State.CLOSED) {
      LOG.warn("Closing the HTTP/2 connection from {}: {}", owner.peer().address(), reason);
      owner.server().stats().errors().increment();
      closeWith(error, reason);
    }
  }

  private void closeWith(Http2Error error, String reason) {
    state = State.CLOSED;
    sendGoAway(requests.stopAccepting(), error, reason);
    owner.loop().atRoundEnd(() -> connection().close(context().voidPromise()));
    owner.closeAfterFlush();
  }

  /** Goes past Netty's state, which would log each late frame and close without lingering. */
  private void sendGoAway(int lastStream, Http2Error error, String reason) {
    ByteBuf text = Unpooled.copiedBuffer(reason, UTF_8);
    frameWriter().writeGoAway(context(), lastStream, error.code(), text, context().newPromise());
  }

  private void ping(long data) {
    frameWriter().writePing(context(), false, data, context().newPromise());
  }

  @Override
  public boolean isIdle() {
    return connection().numActiveStreams() == 0;
  }

  @Override
  public boolean onDrain() {
    draining = true;
    if (state == State.OPEN) {
      state = State.WARNED;
      sendGoAway(Integer.MAX_VALUE, Http2Error.NO_ERROR, "");
      ping(DRAIN_PING);
      after(DRAIN_PING_MILLIS, () -> onPingAnswered(DRAIN_PING));
    }
    requests.exchanges().forEach(Http2Exchange::announceDrain);
    return true;
  }

  /** Once the peer has seen the warning, no stream of its can still be on the way. */
  void onPingAnswered(long data) {
    if (data == DRAIN_PING && state == State.WARNED) {
      sendGoAway(requests.stopAccepting(), Http2Error.NO_ERROR, "");
      state = State.FINISHING;
      onStreamClosed();
    }
  }

  @Override
  public boolean onInputClosed() {
    if (state != State.CLOSED) {
      state = State.FINISHING;
      owner.timeouts().awaitNothing();
      requests.exchanges().forEach(Http2Exchange::onInputClosed);
      onStreamClosed();
      probe();
    }
    return true;
  }

  /** A peer that has left looks like one that only waits, until a write to it fails. */
  private void probe() {
    if (state == State.FINISHING && !isIdle()) {
      ping(0);
      after(PROBE_MILLIS, this::probe);
    }
  }

  void onStreamClosed() {
    if (state == State.FINISHING && isIdle()) {
      state = State.CLOSED;
      owner.loop().atRoundEnd(owner::closeAfterFlush);
    }
  }

  @Override
  public void onTimeout(Limit limit, RpcException cause) {
    boolean idle = limit == Limit.IDLE_TIMEOUT_MILLIS;
    closeWith(idle ? Http2Error.NO_ERROR : Http2Error.PROTOCOL_ERROR, cause.text());
  }

  @Override
  public void onSweep(long nowMillis) {
    if (!isIdle()) {
      requests.exchanges().forEach(exchange -> exchange.onSweep(owner.timeouts()));
    }
  }

  void after(long millis, Runnable task) {
    if (state != State.CLOSED) {
      context().executor().schedule(task, millis, TimeUnit.MILLISECONDS);
    }
  }
}
