package dev.oneport.http.internal.call;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.http.HeaderMatcher;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.grpc.GrpcTimeout;
import dev.oneport.http.internal.media.BodyReader;
import dev.oneport.http.internal.media.ContentCodings;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.http.internal.media.Format;
import dev.oneport.http.internal.route.Faults;
import dev.oneport.http.internal.route.HttpRoute;
import dev.oneport.http.internal.route.Routing;
import dev.oneport.http.internal.route.Targets;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.BodyAccumulator;
import dev.oneport.protocol.internal.call.Refusals;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.binding.RuleBinder;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import io.netty.util.ReferenceCountUtil;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The request side of a routed call: collects the body and binds the message. */
abstract class HttpCall extends ExchangeCall implements HttpExchange.Listener {
  private static final AsciiString GRPC_TIMEOUT = AsciiString.cached("grpc-timeout");

  final HttpRoute route;
  final Dialect dialect;
  private final List<String> captures;
  private final @Nullable CharSequence contentCoding;

  /** The format of the request, once it is decoded. */
  Format requestFormat;

  private @Nullable BodyAccumulator pieces;
  private boolean bodyComplete;

  /** Until it is decoded. */
  private ByteBuf body = Unpooled.EMPTY_BUFFER;

  private @Nullable ByteBuf inflated;

  HttpCall(HttpExchange exchange, Routing.Found found) {
    super(exchange, found);
    route = found.route();
    dialect = route.dialect();
    captures = found.captures();
    contentCoding = exchange.header(HttpHeaderNames.CONTENT_ENCODING);
    requestFormat = dialect.jsonFormat();
  }

  static boolean readsProgressively(HttpRoute route) {
    ServerMethod method = route.method();
    return route.takesAttachment() && method.options().progressiveRead() && !method.isStreaming();
  }

  /** As {@link #begin}. On REST routes the caller may set a deadline, as with grpc-gateway. */
  final boolean beginOnRoute() {
    long timeoutNanos;
    try {
      timeoutNanos = dialect.isRest() ? GrpcTimeout.parse(exchange.header(GRPC_TIMEOUT)) : 0;
    } catch (RpcException malformed) {
      reject(malformed);
      return false;
    }
    return begin(route.method(), timeoutNanos);
  }

  /** Runs the call, now that its body of so many bytes is whole. */
  abstract void onWholeBody(int bytes);

  @Override
  void open() {
    if (beginOnRoute()) {
      exchange.listen(this);
      if (!bodyComplete) {
        watchDeadline();
      }
    }
  }

  @Override
  public void onBody(ByteBuf piece, boolean last) {
    if (isAnswered()) {
      return;
    }
    try {
      collect(piece, last);
    } catch (RpcException refusal) {
      abort(refusal);
      return;
    }
    if (last) {
      bodyComplete = true;
      VerboseLog.requestBody(exchange, body);
      int size = body.readableBytes();
      if (route.takesAttachment() && size > 0) {
        setRequestAttachment(body);
        body = Unpooled.EMPTY_BUFFER;
      }
      onWholeBody(size);
    }
  }

  private void collect(ByteBuf piece, boolean last) {
    int length = piece.readableBytes();
    long size = (long) length + (pieces == null ? 0 : pieces.size());
    if (size > server().limits().get(Limit.MAX_BODY_BYTES)) {
      throw Refusals.tooLarge(server().limits(), size);
    }
    if (pieces == null && last) {
      body = length == 0 ? Unpooled.EMPTY_BUFFER : piece.retainedSlice();
      return;
    }
    if (pieces == null) {
      pieces = new BodyAccumulator(server().budget());
    }
    pieces.add(piece, length);
    if (last) {
      body = pieces.take();
      pieces = null;
    }
  }

  @Override
  public void onAbort(RpcException cause) {
    abandon(cause);
  }

  @Override
  public void onBodyFailed(RpcException cause) {
    abort(cause);
  }

  @Override
  public final Compression requestCompression() {
    return ContentCodings.builtIn(contentCoding);
  }

  @Override
  protected boolean mayDecodeOnLoop() {
    HttpOptions options = dialect.options();
    return contentCoding == null
        && options.headerMatcher() == null
        && options.serializers().isEmpty();
  }

  @Override
  protected final Message decodeRequest(Message prototype) {
    ByteBuf bytes = body;
    body = Unpooled.EMPTY_BUFFER;
    try {
      matchHeaders();
      RuleBinder rule = route.rule();
      if (contentCoding != null && (rule == null || rule.readsBody())) {
        ByteBuf packed = bytes;
        bytes = dialect.codings().decode(contentCoding, packed, this::reserve);
        packed.release();
      }
      return bind(bytes, rule, prototype);
    } catch (BindingException e) {
      throw Faults.of(e);
    } finally {
      bytes.release();
    }
  }

  private void matchHeaders() {
    HeaderMatcher matcher = dialect.options().headerMatcher();
    if (matcher != null) {
      runHook(() -> matcher.match(httpRequest().headers(), this));
    }
  }

  /** A user's hook. */
  interface Hook {
    void run() throws Exception;
  }

  /** Runs a hook, and throws the failure that it has thrown or set. */
  final void runHook(Hook hook) {
    Exception thrown = null;
    try {
      hook.run();
    } catch (Exception e) {
      thrown = e;
    }
    RpcException failure = takeFailure(thrown);
    if (failure != null) {
      throw failure;
    }
  }

  private Message bind(ByteBuf bytes, @Nullable RuleBinder rule, Message prototype) {
    CharSequence contentType = exchange.header(HttpHeaderNames.CONTENT_TYPE);
    if (rule == null && !route.takesAttachment()) {
      requestFormat = dialect.requestFormat(contentType, bytes);
      String query = bytes.isReadable() ? "" : Targets.query(exchange.target());
      return BodyReader.read(bytes, requestFormat, contentType, query, route.binder(), prototype);
    }
    requestFormat = dialect.formatOrJson(contentType);
    if (rule == null || route.takesAttachment()) {
      return prototype;
    }
    Message.Builder request = prototype.newBuilderForType();
    List<List<String>> jsonKeys =
        rule.readsBody() ? BodyReader.readInto(request, rule, bytes, dialect, contentType) : null;
    return rule.finish(request, captures, Targets.query(exchange.target()), jsonKeys);
  }

  @Override
  final ByteBuf inflatedBody() {
    ByteBuf attachment = requestAttachment();
    if (contentCoding == null) {
      return attachment;
    }
    if (inflated == null) {
      ByteBuf whole = attachment.slice(0, attachment.writerIndex());
      inflated = dialect.codings().decode(contentCoding, whole, this::reserve);
    }
    return inflated;
  }

  /** Returns the {@code HttpBody} of a route that {@linkplain HttpRoute#sendsRawBody sends} one. */
  final Message rawBodyOf(Message response) {
    FieldDescriptor field = route.responseField();
    return field == null ? response : (Message) response.getField(field);
  }

  @Override
  protected void cleanUp() {
    if (pieces != null) {
      pieces.discard();
    }
    body.release();
    if (inflated != null) {
      ReferenceCountUtil.safeRelease(inflated); // A handler may wrongly have released it.
    }
  }
}
