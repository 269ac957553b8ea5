package dev.oneport.http.internal.grpc;

import com.google.protobuf.Message;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerCall;
import dev.oneport.protocol.internal.service.ServerMethod;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** What unary and streaming gRPC calls share: cutting the body, metadata and the status. */
abstract class GrpcCall extends ServerCall implements HttpExchange.Listener {
  private static final HeaderList OK_TRAILERS = GrpcStatus.write(null, new HeaderList());

  final HttpExchange exchange;
  final GrpcFormat format;

  /** What the request's compressed messages use. */
  final Compression encoding;

  private final GrpcDeframer deframer;
  private boolean hasMessage;
  private boolean refused;
  private boolean headSent;

  // Made on the handler's thread. An abort may read them at any time.
  private volatile @Nullable ResponseHead head;
  private volatile @Nullable HeaderList userTrailers;

  GrpcCall(HttpExchange exchange, GrpcFormat format, Compression encoding) {
    super(exchange.connection());
    this.exchange = exchange;
    this.format = format;
    this.encoding = encoding;
    deframer = new GrpcDeframer(server().limits(), server().budget());
  }

  /** The call has been accepted, and none of its body has been seen. */
  abstract void onBegun();

  /** Takes one message. {@code ending} says that the body ends with it. */
  abstract void onMessage(ByteBuf message, boolean compressed, boolean ending);

  /** The request's body has ended, between two messages. */
  abstract void onInputEnded();

  final void serve(ServerMethod method, long timeoutNanos) {
    if (begin(method, timeoutNanos)) {
      onBegun();
      exchange.listen(this);
    }
  }

  /** Fails a request that cannot become a call. */
  final void refuse(RpcException error) {
    refused = true;
    reject(error);
    exchange.listen(this);
  }

  @Override
  public final String protocol() {
    return "grpc";
  }

  @Override
  protected final Metadata readRequestMetadata() {
    return exchange.copyHeaders();
  }

  @Override
  public final long logId() {
    return exchange.logId();
  }

  /** GOAWAY has told the client, and a call that crossed it on the way is still served. */
  @Override
  protected final boolean refusesWhileDraining() {
    return false;
  }

  @Override
  public final void onBody(ByteBuf piece, boolean last) {
    try {
      ByteBuf message;
      while (wantsInput() && (message = deframer.next(piece)) != null) {
        accept(message, last && !piece.isReadable());
      }
      exchange.setBodyMayRest(method().isClientStreaming() && !deframer.isInMessage());
      if (last && wantsInput()) {
        checkComplete();
        onInputEnded();
      }
    } catch (RpcException e) {
      onBodyFailed(e);
    }
  }

  private boolean wantsInput() {
    return !refused && !isAnswered();
  }

  private void accept(ByteBuf message, boolean ending) {
    String fault = null;
    if (deframer.wasCompressed() && encoding == Compression.NONE) {
      fault = "A message is marked as compressed, and the call has no grpc-encoding";
    } else if (hasMessage && !method().isClientStreaming()) {
      fault = target() + " takes one request message, and a second came";
    }
    if (fault != null) {
      message.release();
      throw new RpcException(ErrorCode.INTERNAL, fault);
    }
    hasMessage = true;
    onMessage(message, deframer.wasCompressed(), ending);
  }

  private void checkComplete() {
    if (deframer.isInMessage()) {
      throw new RpcException(ErrorCode.INTERNAL, "The request ended in the middle of a message");
    }
    if (!hasMessage && !method().isClientStreaming()) {
      throw new RpcException(
          ErrorCode.INTERNAL, target() + " takes one request message, and none came");
    }
  }

  @Override
  public final void onAbort(RpcException cause) {
    deframer.discard();
    abandon(cause);
  }

  @Override
  public final void onBodyFailed(RpcException cause) {
    deframer.discard();
    abort(target().isStreaming() ? afterStart(cause) : cause);
  }

  /** A stream's handler has started, so its error must not be one that invites a retry. */
  static RpcException afterStart(RpcException cause) {
    return cause.code() == ErrorCode.OVERLOADED
        ? new RpcException(ErrorCode.RESOURCE_EXHAUSTED, cause.text())
        : cause;
  }

  /** Borrows a message's bytes. Any thread. */
  final Message parse(ByteBuf bytes, boolean compressed, Message prototype) {
    return GrpcFrames.decode(
        bytes,
        compressed ? encoding : Compression.NONE,
        format.codec(),
        prototype,
        server().limits(),
        server().budget());
  }

  final boolean clientAcceptsGzip() {
    return GrpcHeaders.acceptsGzip(exchange.header(GrpcHeaders.ACCEPT_ENCODING));
  }

  /** On the handler's thread: makes the head ready, unless the constant one will do. */
  final void prepareHead(boolean gzip) {
    ResponseHead base = gzip ? format.gzipHead() : format.plainHead();
    Metadata metadata = responseMetadataIfAny();
    if (metadata != null && !metadata.isEmpty()) {
      HeaderList headers = new HeaderList().addAll(base.headers());
      head = new ResponseHead(base.status(), GrpcHeaders.addMetadata(headers, metadata));
    } else if (gzip) {
      head = base;
    }
  }

  /** On the handler's thread. */
  final void prepareTrailers(@Nullable RpcException error) {
    Metadata metadata = responseTrailersIfAny();
    if (metadata != null) {
      if (error != null && !error.details().isEmpty()) {
        metadata.remove(GrpcHeaders.DETAILS.toString());
      }
      userTrailers = GrpcHeaders.addMetadata(new HeaderList(), metadata);
    }
  }

  /** Writes the head, unless that has been done. */
  public final void sendHead() {
    if (!headSent) {
      headSent = true;
      ResponseHead own = head;
      exchange.respondHead(own != null ? own : format.plainHead());
    }
  }

  /** Ends the response, with trailers alone if there is nothing to send before them. */
  final void sendStatus(@Nullable RpcException error) {
    deframer.discard();
    HeaderList own = userTrailers;
    HeaderList trailers = error == null && own == null ? OK_TRAILERS : trailersOf(error, own);
    if (headSent || head != null) {
      sendHead();
      exchange.end(trailers);
    } else {
      HeaderList all = new HeaderList().addAll(format.plainHead().headers()).addAll(trailers);
      exchange.respondHeadOnly(new ResponseHead(200, all));
    }
  }

  private static HeaderList trailersOf(@Nullable RpcException error, @Nullable HeaderList own) {
    HeaderList trailers = GrpcStatus.write(error, new HeaderList());
    return own == null ? trailers : trailers.addAll(own);
  }

  @Override
  protected final void sendError(RpcException error) {
    if (exchange.isHttp2()) {
      sendStatus(error);
    } else {
      exchange.respond(error);
    }
  }

  @Override
  protected void cleanUp() {
    deframer.discard();
  }
}
