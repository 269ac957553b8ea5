package dev.oneport.http.internal.call;

import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.http.internal.route.Routing;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.ProgressiveAttachment;
import dev.oneport.protocol.ProgressiveReader;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.protocol.ServerHttpResponse;
import dev.oneport.protocol.internal.call.ServerCall;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/**
 * What every plain HTTP call has, routed or not: the request's head, a failure's wording, and the
 * one place where a response's head leaves. Threading is {@link ServerCall}'s.
 */
abstract class ExchangeCall extends ServerCall {
  private static final AsciiString REQUEST_ID = AsciiString.cached("x-request-id");

  final HttpExchange exchange;
  final Routing routing;

  private @Nullable RequestView request;
  private @Nullable ResponseView response;

  /** What a handler that failed has left for the error response. */
  private volatile @Nullable ResponseHead failedHead;

  private @Nullable HeaderList addedHeaders;

  ExchangeCall(HttpExchange exchange, Routing routing) {
    super(exchange.connection());
    this.exchange = exchange;
    this.routing = routing;
  }

  /** Starts the call, whose head has come. */
  abstract void open();

  /** See {@link ServerHttpRequest#inflatedBody}. */
  ByteBuf inflatedBody() {
    return requestAttachment();
  }

  /** See {@link ServerHttpRequest#progressiveReader}. */
  ProgressiveReader progressiveReader() {
    throw new IllegalStateException(
        target()
            + " does not read progressively; that needs the option and a request without fields");
  }

  /** See {@link ServerHttpResponse#progressiveAttachment}. */
  ProgressiveAttachment progressiveAttachment() {
    throw new IllegalStateException(target() + " is not unary, so its body cannot be progressive");
  }

  /** On the loop: adds headers to whichever response the call ends with. */
  final void addHeaders(HeaderList headers) {
    addedHeaders = (addedHeaders == null ? new HeaderList() : addedHeaders).addAll(headers);
  }

  /** On the loop: takes {@code body} and sends a whole response. */
  final void respond(ResponseHead head, ByteBuf body) {
    exchange.respond(outgoing(head, body), body);
  }

  /** On the loop: sends the head of a body of unknown length. Returns whether one may follow. */
  final boolean respondHead(ResponseHead head) {
    exchange.respondHead(outgoing(head, Unpooled.EMPTY_BUFFER));
    return head.allowsBody() && !exchange.method().equals("HEAD");
  }

  private ResponseHead outgoing(ResponseHead head, ByteBuf body) {
    ResponseHead whole =
        addedHeaders == null
            ? head
            : new ResponseHead(
                head.status(),
                head.reason(),
                new HeaderList().addAll(head.headers()).addAll(addedHeaders));
    VerboseLog.response(exchange, whole, body);
    return whole;
  }

  /** Returns whether the handler has left the status and the headers as they were. */
  final boolean isHeadUntouched() {
    return response == null && responseMetadataIfAny() == null && responseTrailersIfAny() == null;
  }

  /** Returns a header that the handler has set, or null. */
  final @Nullable String ownHeader(String name) {
    Metadata headers = responseMetadataIfAny();
    return headers == null ? null : headers.get(name);
  }

  /**
   * Returns the handler's status and headers as they are now. Others may still add to the list.
   *
   * @param contentType for when the handler has set none
   * @throws RpcException if HTTP cannot carry a header
   */
  final ResponseHead ownHead(@Nullable CharSequence contentType) {
    HeaderList headers =
        new HeaderList().addChecked(responseMetadataIfAny()).addChecked(responseTrailersIfAny());
    ResponseHead head =
        response == null
            ? new ResponseHead(200, headers)
            : new ResponseHead(response.status(), response.reason(), headers);
    if (contentType != null
        && head.allowsBody()
        && headers.get(HttpHeaderNames.CONTENT_TYPE) == null) {
      headers.addChecked("content-type", contentType.toString());
    }
    return head;
  }

  @Override
  protected void encodeEnd(@Nullable RpcException error) {
    if (error != null && !isHeadUntouched()) {
      ResponseHead head = ownHead(null);
      // As in brpc, a failure overrides an earlier status and yields to a later one.
      boolean keepsStatus = response != null && response.wasSetAfterFailure();
      failedHead = keepsStatus ? head : new ResponseHead(200, head.headers());
    }
  }

  @Override
  protected void sendError(RpcException error) {
    if (!exchange.isOver()) {
      ErrorResponses.send(this, error, failedHead);
    }
  }

  @Override
  protected final boolean refusesWhileDraining() {
    return false; // Connection: close and GOAWAY send the caller elsewhere.
  }

  @Override
  protected final Metadata readRequestMetadata() {
    return exchange.copyHeaders();
  }

  @Override
  protected final @Nullable String readRequestId() {
    CharSequence id = exchange.header(REQUEST_ID);
    return id == null ? null : id.toString();
  }

  @Override
  public final long logId() {
    return exchange.logId();
  }

  @Override
  public final String protocol() {
    if (!exchange.isHttp2()) {
      return "http";
    }
    return sslSession() == null ? "h2c" : "h2";
  }

  @Override
  public final boolean isHttp() {
    return true;
  }

  @Override
  public final ServerHttpRequest httpRequest() {
    if (request == null) {
      request = new RequestView(exchange, routing, this);
    }
    return request;
  }

  @Override
  public final ServerHttpResponse httpResponse() {
    if (response == null) {
      response = new ResponseView(this);
    }
    return response;
  }
}
