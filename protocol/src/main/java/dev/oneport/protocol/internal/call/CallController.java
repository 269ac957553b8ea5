package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.AttributeKey;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.protocol.ServerHttpResponse;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.text.ThrottledLog;
import dev.oneport.protocol.internal.thread.Stages;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.util.ReferenceCountUtil;
import java.net.SocketAddress;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ThreadLocalRandom;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** A call as its filters and handler see it. {@link ServerCall} adds the steps that it takes. */
public abstract class CallController extends CallSignals {
  private static final ThrottledLog LOG = new ThrottledLog(ServerCall.class);

  private @Nullable ByteBuf requestAttachment;
  private @Nullable ByteBuf responseAttachment;
  private Compression responseCompression = Compression.NONE;
  private boolean released;

  // Set on the loop before the handler starts.
  ServerMethod target;
  CallTracer.@Nullable Trace trace;

  @Nullable Object identity;

  CallController(ServerConnection connection) {
    super(connection);
    target = connection.server().refusal();
  }

  /** Returns the method being called, or a built-in stand-in if the request has none. */
  public final ServerMethod target() {
    return target;
  }

  /** Returns the call's timeline, or null if it is not being traced. */
  public final CallTracer.@Nullable Trace trace() {
    return trace;
  }

  /** Reads the request's metadata off the wire, when it is first asked for. Any thread. */
  protected abstract Metadata readRequestMetadata();

  /** Returns the id that the caller sent, or null. Any thread. */
  protected @Nullable String readRequestId() {
    return requestMetadata().get("x-request-id");
  }

  @Override
  public final RpcMethod method() {
    return target.rpc();
  }

  @Override
  public String protocol() {
    return connection().protocol();
  }

  @Override
  public SocketAddress remoteAddress() {
    return server().callerAddress(connection().peer(), this::readRequestMetadata);
  }

  @Override
  public final @Nullable SSLSession sslSession() {
    return connection().peer().sslSession();
  }

  @Override
  public final @Nullable Object identity() {
    return identity;
  }

  @Override
  public final String requestId() {
    CallExtras own = extras();
    synchronized (own) {
      String id = own.requestId;
      if (id == null) {
        id = readRequestId();
        id = id != null ? id : HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
        own.requestId = id;
      }
      return id;
    }
  }

  @Override
  public long logId() {
    return 0;
  }

  @Override
  public final Metadata requestMetadata() {
    CallExtras own = extras();
    if (own.requestMetadata == null) {
      own.requestMetadata = readRequestMetadata();
    }
    return own.requestMetadata;
  }

  @Override
  public final Metadata responseMetadata() {
    CallExtras own = extras();
    if (own.responseMetadata == null) {
      own.responseMetadata = new Metadata();
    }
    return own.responseMetadata;
  }

  @Override
  public final Metadata responseTrailers() {
    CallExtras own = extras();
    if (own.responseTrailers == null) {
      own.responseTrailers = new Metadata();
    }
    return own.responseTrailers;
  }

  /** Returns the response's metadata without creating it. On the handler's thread. */
  protected final @Nullable Metadata responseMetadataIfAny() {
    CallExtras own = extrasIfAny();
    return own == null ? null : own.responseMetadata;
  }

  /** Returns the trailers without creating them. On the handler's thread. */
  protected final @Nullable Metadata responseTrailersIfAny() {
    CallExtras own = extrasIfAny();
    return own == null ? null : own.responseTrailers;
  }

  @Override
  @SuppressWarnings("unchecked") // setAttribute stores only a T under its key.
  public final <T> @Nullable T attribute(AttributeKey<T> key) {
    CallExtras own = extrasIfAny();
    return own == null || own.attributes == null ? null : (T) own.attributes.get(key);
  }

  @Override
  public final <T> void setAttribute(AttributeKey<T> key, T value) {
    CallExtras own = extras();
    if (own.attributes == null) {
      own.attributes = new HashMap<>();
    }
    own.attributes.put(key, requireNonNull(value, "value"));
  }

  @Override
  public Compression requestCompression() {
    return Compression.NONE;
  }

  @Override
  public final void setResponseCompression(Compression compression) {
    responseCompression = requireNonNull(compression, "compression");
  }

  protected final Compression responseCompression() {
    return responseCompression;
  }

  @Override
  public boolean requestHasChecksum() {
    return false;
  }

  @Override
  public final void setResponseChecksum(boolean on) {
    if (on || extrasIfAny() != null) {
      extras().responseChecksum = on;
    }
  }

  protected final boolean responseChecksum() {
    CallExtras own = extrasIfAny();
    return own != null && own.responseChecksum;
  }

  @Override
  public final ByteBuf requestAttachment() {
    checkNotReleased();
    return requestAttachment == null ? Unpooled.EMPTY_BUFFER : requestAttachment;
  }

  /** Takes the request's attachment, before the handler starts. */
  protected final void setRequestAttachment(ByteBuf attachment) {
    ReferenceCountUtil.release(requestAttachment);
    requestAttachment = attachment;
  }

  @Override
  public final ByteBuf responseAttachment() {
    checkNotReleased();
    if (responseAttachment == null) {
      responseAttachment = Buffers.allocate(256);
    }
    return responseAttachment;
  }

  @Override
  public final void setResponseAttachment(ByteBuf attachment) {
    if (released) {
      attachment.release();
      checkNotReleased();
    }
    ReferenceCountUtil.release(responseAttachment);
    responseAttachment = attachment;
  }

  /** Gives the response's attachment if it has any bytes. */
  @Nullable ByteBuf detachResponseAttachment() {
    ByteBuf attachment = responseAttachment;
    if (attachment == null || !attachment.isReadable()) {
      return null;
    }
    responseAttachment = null;
    return attachment;
  }

  @Override
  public boolean isHttp() {
    return false;
  }

  @Override
  public ServerHttpRequest httpRequest() {
    throw notHttp();
  }

  @Override
  public ServerHttpResponse httpResponse() {
    throw notHttp();
  }

  private RpcException notHttp() {
    return new RpcException(
        ErrorCode.UNIMPLEMENTED, target + " serves only plain HTTP, not " + protocol());
  }

  @Override
  public final void setFailed(RpcException failure) {
    extras().failure = requireNonNull(failure, "failure");
  }

  @Override
  public final void setFailed(String reason) {
    setFailed(new RpcException(ErrorCode.UNKNOWN, reason));
  }

  @Override
  public final boolean failed() {
    return errorText() != null;
  }

  @Override
  public final @Nullable String errorText() {
    CallExtras own = extrasIfAny();
    return own == null || own.failure == null ? null : own.failure.text();
  }

  @Override
  public final void annotate(String text) {
    if (trace != null) {
      trace.mark(text);
    }
  }

  /** Returns what the peer is told of something thrown. A surprise is logged, and kept from it. */
  public final RpcException toFailure(Throwable thrown) {
    Throwable cause = Stages.unwrap(thrown);
    RpcException given = cancellation();
    if (cause instanceof RpcException failure) {
      return failure;
    }
    if (given != null
        && (cause instanceof InterruptedException || cause instanceof CancellationException)) {
      return given;
    }
    String id = Excerpt.of(requestId());
    LOG.warn("{} failed on request {} from {}", target, id, remoteAddress(), cause);
    return Refusals.internal(id).withCause(cause);
  }

  /**
   * Returns the failure of a step that has ended, thrown or set, and forgets the one that was set.
   */
  protected final @Nullable RpcException takeFailure(@Nullable Throwable thrown) {
    CallExtras own = extrasIfAny();
    RpcException set = own == null ? null : own.failure;
    if (own != null) {
      own.failure = null;
    }
    return thrown != null ? toFailure(thrown) : set;
  }

  final boolean hasAttachments() {
    return requestAttachment != null || responseAttachment != null;
  }

  /** Once nothing of the user's runs any more. */
  final void releaseAttachments() {
    released = true;
    ByteBuf request = requestAttachment;
    ByteBuf response = responseAttachment;
    requestAttachment = null;
    responseAttachment = null;
    if (request != null) {
      ReferenceCountUtil.safeRelease(request); // A handler may wrongly have released it.
    }
    if (response != null) {
      ReferenceCountUtil.safeRelease(response);
    }
    CallExtras own = extrasIfAny();
    if (own != null) {
      own.over.fire();
    }
  }

  private void checkNotReleased() {
    if (released) {
      throw new IllegalStateException("The call has ended, and its attachments are gone");
    }
  }
}
