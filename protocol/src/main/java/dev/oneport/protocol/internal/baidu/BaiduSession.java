package dev.oneport.protocol.internal.baidu;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.Session;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The server's side of one baidu_std connection. Confined to its loop. */
final class BaiduSession extends ChannelInboundHandlerAdapter
    implements Session, FrameDecoder.Listener {
  private static final ThrottledLog LOG = new ThrottledLog(BaiduSession.class);

  /** A refused frame is skipped for the sake of the calls around it, but not waited for. */
  private static final long SKIP_PATIENCE_MILLIS = 1000;

  private final ServerConnection connection;
  private final FrameDecoder decoder;
  private boolean watchingSkip;
  private boolean wantsDrainNotice;

  /** Only the first request carries credentials, and the others wait for the verdict on them. */
  private @Nullable ByteString credentials;

  private @Nullable BaiduCall callBeingChecked;
  private @Nullable Object identity;

  BaiduSession(ServerConnection connection) {
    this.connection = connection;
    decoder = new FrameDecoder(connection.limits(), connection.server().budget(), this);
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object bytes) {
    decoder.decode((ByteBuf) bytes);
    noteWhatIsAwaited();
  }

  @Override
  public void onResume() {
    decoder.resume();
    noteWhatIsAwaited();
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    decoder.close();
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext ctx) {
    decoder.close();
  }

  @Override
  public boolean isIdle() {
    return !decoder.holdsBytes()
        && (decoder.state() != FrameDecoder.State.BODY || connection.isInputClosed());
  }

  @Override
  public boolean onDrain() {
    if (wantsDrainNotice) {
      RpcMeta notice = new RpcMeta();
      notice.errorCode = ErrorCode.STOPPING.brpcCode();
      Frames.writeHead(connection.writer().buffer(Frames.PLAIN_HEAD_BYTES), notice, 0);
    }
    return false;
  }

  @Override
  public boolean wantsFrame() {
    return connection.canTakeMore();
  }

  @Override
  public void onFrame(RpcMeta meta, ByteBuf payload, ByteBuf attachment) {
    BaiduCall call = newCall(meta, payload, attachment);
    if (meta.serviceName == null) {
      call.reject(new RpcException(ErrorCode.BAD_REQUEST, "The frame's meta has no request"));
      return;
    }
    ServerMethod method;
    try {
      method = connection.server().services().find(meta.serviceName, meta.methodName);
    } catch (RpcException e) {
      call.reject(e);
      return;
    }
    int size = payload.readableBytes() + meta.attachmentSize;
    if (call.begin(method, TimeUnit.MILLISECONDS.toNanos(Math.max(meta.timeoutMillis, 0)))) {
      call.start(size);
    }
  }

  @Override
  public void onRefused(RpcMeta meta, RpcException cause) {
    newCall(meta, Unpooled.EMPTY_BUFFER, Unpooled.EMPTY_BUFFER).reject(cause);
  }

  @Override
  public void onCorrupt(String reason) {
    LOG.warn("Closing the baidu_std connection from {}: {}", connection.peer().address(), reason);
    connection.server().stats().errors().increment();
    connection.closeAfterFlush();
  }

  private BaiduCall newCall(RpcMeta meta, ByteBuf payload, ByteBuf attachment) {
    connection.timeouts().awaitNothing();
    wantsDrainNotice |= meta.wantsDrainNotice;
    BaiduCall call = new BaiduCall(connection, this, meta, payload, attachment, identity);
    if (identity == null && connection.server().authenticator() != null) {
      credentials = credentials == null ? meta.authenticationData : credentials;
      meta.authenticationData = credentials;
      callBeingChecked = call;
      connection.setReadPaused(true);
    }
    return call;
  }

  void onAuthenticated(Object verdict) {
    identity = verdict;
    callBeingChecked = null;
    connection.setReadPaused(false);
  }

  /** If the call never reached the authenticator, the next one takes the credentials there. */
  void onFailed(BaiduCall call, boolean refusedByAuthenticator) {
    if (refusedByAuthenticator) {
      connection.closeAfterFlush();
    } else if (call == callBeingChecked) {
      callBeingChecked = null;
      connection.setReadPaused(false);
    }
  }

  private void noteWhatIsAwaited() {
    switch (decoder.state()) {
      case BETWEEN, CLOSED -> connection.timeouts().awaitNothing();
      case HEADER, META -> connection.timeouts().awaitHead();
      case BODY, SKIPPED_BODY -> connection.timeouts().awaitBody();
    }
    if (decoder.isRefusing() && !watchingSkip) {
      watchingSkip = true;
      long bytesBefore = connection.traffic().bytesIn();
      connection
          .channel()
          .eventLoop()
          .schedule(() -> checkSkip(bytesBefore), SKIP_PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  private void checkSkip(long bytesBefore) {
    watchingSkip = false;
    if (!decoder.isRefusing()) {
      return;
    }
    if (connection.traffic().bytesIn() == bytesBefore
        && connection.canTakeMore()
        && connection.openCalls() == 0) {
      onCorrupt(
          "A refused frame stopped coming; " + connection.limits().describe(Limit.MAX_BODY_BYTES));
    } else {
      noteWhatIsAwaited();
    }
  }
}
