package dev.oneport.http.internal.call;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.http.ResponseHandler;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.http.internal.media.ContentCodings;
import dev.oneport.http.internal.media.Format;
import dev.oneport.http.internal.media.MediaTypes;
import dev.oneport.http.internal.media.RawBodies;
import dev.oneport.http.internal.route.Routing;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.ProgressiveAttachment;
import dev.oneport.protocol.ProgressiveReader;
import dev.oneport.protocol.RpcException;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/** A call with one response: a message, an attachment or a progressive body. */
final class UnaryCall extends HttpCall {
  private static final AsciiString ACCEPT_ENCODING = AsciiString.cached("Accept-Encoding");

  private @Nullable ProgressiveRequest upload;
  private volatile @Nullable ProgressiveResponse download;

  // From the handler's thread to the loop.
  private @Nullable ResponseHead replyHead;
  private ByteBuf replyBody = Unpooled.EMPTY_BUFFER;

  UnaryCall(HttpExchange exchange, Routing.Found found) {
    super(exchange, found);
  }

  @Override
  void open() {
    if (!readsProgressively(route)) {
      super.open();
    } else if (beginOnRoute()) {
      ProgressiveRequest reader = new ProgressiveRequest(this);
      upload = reader;
      onCancel(() -> reader.stop(requireNonNull(cancellation())));
      start(0);
      exchange.listen(this); // After the limits have had their say, as this may send a 100.
    }
  }

  @Override
  public void onBody(ByteBuf piece, boolean last) {
    if (upload == null) {
      super.onBody(piece, last);
    } else {
      upload.offer(piece, last);
    }
  }

  @Override
  void onWholeBody(int bytes) {
    start(bytes);
  }

  @Override
  ProgressiveReader progressiveReader() {
    return upload != null ? upload : super.progressiveReader();
  }

  @Override
  synchronized ProgressiveAttachment progressiveAttachment() {
    ProgressiveResponse body = download;
    if (body == null) {
      body = new ProgressiveResponse(this);
      download = body;
      connection().loop().execute(body::stopIfTooLate);
    }
    return body;
  }

  /** Returns the Content-Type of an attachment that has none: the request's, as in brpc. */
  CharSequence attachmentType() {
    CharSequence sent = exchange.header(HttpHeaderNames.CONTENT_TYPE);
    String type = sent == null ? "" : MediaTypes.essence(sent);
    // Never none, which would let a browser guess that echoed text is HTML.
    return sent == null
            || type.indexOf('/') < 0
            || type.equals(MediaTypes.FORM)
            || type.startsWith("multipart/")
            || (type.equals("text/plain") && AsciiString.indexOf(sent, ',', 0) >= 0)
        ? HttpHeaderValues.TEXT_PLAIN
        : sent;
  }

  @Override
  protected void encodeResponse(Message response) {
    ResponseHandler hook = dialect.options().responseHandler();
    if (hook != null) {
      runHook(() -> hook.handle(this, response));
    }
    ProgressiveResponse progressive = download;
    if (progressive != null) {
      progressive.fixHead();
      return;
    }
    ByteBuf attachment = takeResponseAttachment();
    if (attachment != null) {
      replyBody = attachment;
      finishHead(attachmentType());
    } else if (route.sendsRawBody()) {
      Message raw = rawBodyOf(response);
      replyBody = RawBodies.data(raw);
      finishHead(RawBodies.contentType(raw));
    } else if (route.sendsMessage() || isMessageOfRoute(response)) {
      encodeMessage(response);
    } else {
      finishHead(null);
    }
    setResponseBytes(replyBody.readableBytes());
  }

  /** A route declares no response type, and may return any message. */
  private boolean isMessageOfRoute(Message response) {
    return method().descriptor() == null && !response.getDescriptorForType().getFields().isEmpty();
  }

  private void encodeMessage(Message response) {
    String label = ownHeader("content-type");
    Format format =
        label == null
            ? dialect.responseFormat(requestFormat, exchange)
            : dialect.formatOrJson(label);
    FieldDescriptor field = route.responseField();
    if (!format.canWrite(field)) {
      format = dialect.jsonFormat();
    }
    replyBody = format.write(response, field);
    if (isHeadUntouched() && !wantsCompression()) {
      replyHead = format.plainHead();
    } else {
      finishHead(format.contentType());
    }
  }

  private boolean wantsCompression() {
    return (responseCompression() == Compression.GZIP
            || dialect.isRest()
            || dialect.options().compressesResponses())
        && ContentCodings.isWorthCompressing(replyBody.readableBytes());
  }

  /** Makes the head for {@link #replyBody}, and compresses that if both sides want it. */
  private void finishHead(@Nullable CharSequence contentType) {
    ResponseHead head = ownHead(contentType);
    HeaderList headers = head.headers().addAll(dialect.commonHeaders());
    if (wantsCompression()
        && head.allowsBody()
        && headers.get(HttpHeaderNames.CONTENT_ENCODING) == null
        && headers.get(HttpHeaderNames.CONTENT_RANGE) == null) {
      if (!dialect.isRest()) {
        headers.add(HttpHeaderNames.VARY, ACCEPT_ENCODING);
      }
      String coding = dialect.codings().choose(exchange.header(HttpHeaderNames.ACCEPT_ENCODING));
      if (coding != null) {
        ByteBuf plain = replyBody;
        replyBody = dialect.codings().encode(coding, plain);
        plain.release();
        headers.add(HttpHeaderNames.CONTENT_ENCODING, AsciiString.of(coding));
      }
    }
    replyHead = head;
  }

  @Override
  protected void sendResponse() {
    ResponseHead head = replyHead;
    if (head == null) {
      requireNonNull(download).onHandlerSucceeded();
    } else {
      ByteBuf bytes = replyBody;
      replyBody = Unpooled.EMPTY_BUFFER;
      respond(head, bytes);
    }
  }

  @Override
  protected void sendError(RpcException error) {
    ProgressiveResponse progressive = download;
    if (progressive != null && progressive.hasSentHead()) {
      progressive.breakOff(error);
      return;
    }
    if (progressive != null) {
      progressive.stop(error);
    }
    super.sendError(error);
  }

  @Override
  public void onWritable() {
    ProgressiveResponse progressive = download;
    if (progressive != null) {
      progressive.onWritable();
    }
  }

  @Override
  public void onDrain() {
    ProgressiveResponse progressive = download;
    if (progressive != null) {
      progressive.endIfDraining();
    }
  }

  @Override
  public void onAbort(RpcException cause) {
    super.onAbort(cause);
    ProgressiveResponse progressive = download;
    if (progressive != null) {
      progressive.stop(cause);
    }
  }

  @Override
  public void onBodyFailed(RpcException cause) {
    ProgressiveResponse progressive = download;
    if (isAnswered() && progressive != null) {
      progressive.breakOff(cause);
    } else {
      super.onBodyFailed(cause);
    }
  }

  @Override
  protected void cleanUp() {
    super.cleanUp();
    replyBody.release();
    if (upload != null) {
      upload.stop(new RpcException(ErrorCode.CANCELLED, "The call has ended"));
    }
  }
}
