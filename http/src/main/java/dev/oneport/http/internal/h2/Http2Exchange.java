package dev.oneport.http.internal.h2;

import static java.util.Objects.requireNonNull;

import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.Timeouts;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/** One stream as an exchange. */
final class Http2Exchange extends HttpExchange {
  private static final ThrottledLog LOG = new ThrottledLog(Http2Exchange.class);
  private static final HeaderBlock CONTINUE = HeaderBlock.ofHead(100, new HeaderList(), -1);
  private static final RpcException RESET =
      new RpcException(ErrorCode.CANCELLED, "The stream was reset or its connection closed");
  private static final RpcException NO_BODY =
      new RpcException(ErrorCode.CANCELLED, "This response has no body");

  /** Some clients read the response only after their upload, and hang if that is cut short. */
  private static final long UPLOAD_GRACE_MILLIS = 1000;

  private final Http2Session session;
  private final Http2Stream stream;
  private final RequestHeaders headers;
  private final StreamOutput output;

  /** When the peer last sent some of the body, or was last free not to. */
  private long bodyProgressAt;

  private boolean awaitsBody;
  private boolean continued;
  private boolean responseSent;

  Http2Exchange(Http2Session session, Http2Stream stream, RequestHeaders headers, long length) {
    super(session.owner(), headers.method().toString(), headers.path().toString(), length);
    this.session = session;
    this.stream = stream;
    this.headers = headers;
    output = new StreamOutput(session, stream, this);
  }

  @Override
  public boolean isHttp2() {
    return true;
  }

  @Override
  public @Nullable CharSequence header(AsciiString name) {
    return headers.joined(name);
  }

  @Override
  public Metadata copyHeaders() {
    return headers.toMetadata();
  }

  @Override
  public void respond(ResponseHead head, ByteBuf body) {
    int size = body.readableBytes();
    boolean bare = size == 0 || !hasBody(head);
    if (sendHead(head, head.allowsBody() ? lengthOf(head, body) : -1, bare) && !bare) {
      markOver();
      output.sendData(body, true);
    } else {
      body.release();
      markOver();
    }
  }

  @Override
  public void respondHeadOnly(ResponseHead head) {
    sendHead(head, -1, true);
    markOver();
  }

  @Override
  public void respondHead(ResponseHead head) {
    boolean bare = !hasBody(head);
    if (sendHead(head, -1, bare) && bare) {
      connection().loop().execute(() -> markAborted(NO_BODY)); // Stops an endless writer.
    }
  }

  @Override
  public void write(ByteBuf piece) {
    if (canSend() && piece.isReadable()) {
      output.sendData(piece, false);
    } else {
      piece.release();
    }
  }

  @Override
  public void end(@Nullable HeaderList trailers) {
    boolean open = canSend();
    markOver();
    if (open && (trailers == null || trailers.size() == 0)) {
      output.sendData(Unpooled.EMPTY_BUFFER, true);
    } else if (open) {
      sendHeaders(HeaderBlock.ofTrailers(requireNonNull(trailers)), true);
    }
  }

  @Override
  public void abort() {
    boolean open = canSend();
    markOver();
    if (open) {
      reset(Http2Error.INTERNAL_ERROR);
    }
  }

  @Override
  public boolean isWritable() {
    return output.isWritable();
  }

  @Override
  protected void onListening() {
    awaitsBody = !isBodyReceived();
    bodyProgressAt = session.nowMillis();
    if (awaitsBody
        && !continued
        && AsciiString.contentEqualsIgnoreCase(
            headers.get(HttpHeaderNames.EXPECT), HttpHeaderValues.CONTINUE)) {
      continued = true;
      output.sendHeaders(CONTINUE, false);
    }
  }

  @Override
  protected void onBodyTaken(int bytes) {
    if (!isBodyReceived()) {
      session.giveBackWindow(stream, bytes);
    }
  }

  /** Borrows the next piece of the body. */
  void onData(ByteBuf piece, boolean last) {
    if (piece.isReadable()) {
      bodyProgressAt = session.nowMillis();
    }
    receive(piece, last);
  }

  /** The response's last frame has been written. */
  void onResponseSent() {
    responseSent = true;
    session.onAnswered();
    stream.closeLocalSide();
    if (!isBodyReceived() && stream.state() != Http2Stream.State.CLOSED) {
      session.after(UPLOAD_GRACE_MILLIS, () -> reset(Http2Error.NO_ERROR));
    }
  }

  /** The stream is gone, for whatever reason. */
  void onClosed() {
    if (!responseSent) {
      markAborted(RESET);
    }
  }

  /** The peer will send nothing more on the connection. */
  void onInputClosed() {
    if (!isBodyReceived()) {
      reset(Http2Error.CANCEL);
    }
  }

  void onSweep(Timeouts timeouts) {
    if (!awaitsBody || holdsBody() || bodyMayRest() || !connection().canTakeMore()) {
      bodyProgressAt = timeouts.nowMillis();
    }
    if (output.isStalled(timeouts)) {
      markAborted(noteStall(timeouts));
      reset(Http2Error.CANCEL);
    } else if (!isBodyReceived()
        && !isOver()
        && timeouts.hasPassed(Limit.STALL_TIMEOUT_MILLIS, bodyProgressAt)) {
      awaitsBody = false;
      failBody(noteStall(timeouts));
    }
  }

  private RpcException noteStall(Timeouts timeouts) {
    RpcException cause = timeouts.error(Limit.STALL_TIMEOUT_MILLIS);
    LOG.warn("Ending a stream from {}: {}", connection().peer().address(), cause.text());
    return cause;
  }

  void reset(Http2Error error) {
    if (stream.state() != Http2Stream.State.CLOSED) {
      session.reset(stream.id(), error);
    }
  }

  private boolean canSend() {
    return !isOver() && !responseSent;
  }

  private boolean hasBody(ResponseHead head) {
    return head.allowsBody() && !method().equals("HEAD");
  }

  private boolean sendHead(ResponseHead head, long contentLength, boolean last) {
    continued = true; // Nothing informational may follow.
    return canSend()
        && sendHeaders(HeaderBlock.ofHead(head.status(), head.headers(), contentLength), last);
  }

  /** Peers close the whole connection over a list that is far above their limit. */
  private boolean sendHeaders(HeaderBlock block, boolean last) {
    long accepted = session.frames().maxHeaderListBytes();
    if (block.bytes() <= accepted) {
      output.sendHeaders(block, last);
      return true;
    }
    LOG.warn(
        "Resetting the response to {}: its headers have {} bytes, and {} accepts {}",
        Excerpt.of(target()),
        block.bytes(),
        connection().peer().address(),
        accepted);
    reset(Http2Error.INTERNAL_ERROR);
    return false;
  }
}
