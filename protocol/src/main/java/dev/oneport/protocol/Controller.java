package dev.oneport.protocol;

import com.google.protobuf.RpcController;
import io.netty.buffer.ByteBuf;
import java.net.SocketAddress;
import java.time.Duration;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * The context of one call on the server, from its first filter until its handler has ended.
 *
 * <p>One thread at a time may use it. The methods on deadline, cancellation and draining, and
 * {@link #annotate}, are safe from any thread.
 */
public interface Controller extends RpcController {
  /** Returns the method being called. */
  RpcMethod method();

  /** Returns {@code baidu_std}, {@code http}, {@code h2c}, {@code h2}, {@code grpc} or your own. */
  String protocol();

  /** Returns the caller's address, as a trusted proxy reported it if the server trusts one. */
  SocketAddress remoteAddress();

  /** Returns the TLS session, which holds the client's certificates, or null on cleartext. */
  @Nullable SSLSession sslSession();

  /** Returns what the server's {@link Authenticator} returned, or null if it has none. */
  @Nullable Object identity();

  /** Returns the caller's request id, or one made up for this call. */
  String requestId();

  /** Returns the caller's log id, or 0. */
  long logId();

  /** Returns the time until the deadline, zero once it has passed, or null if there is none. */
  @Nullable Duration timeLeft();

  /**
   * Runs {@code action} once if the deadline passes or the peer leaves, and at once if that has
   * happened. It runs on an I/O thread and must not block.
   *
   * @return what to run to withdraw the action
   */
  Runnable onCancel(Runnable action);

  /**
   * Runs {@code action} once when the server begins to drain, so that an endless call can end. It
   * runs on an I/O thread and must not block.
   */
  void onDrain(Runnable action);

  /** Returns the request's headers, gRPC metadata or baidu_std user fields. */
  Metadata requestMetadata();

  /** Returns the metadata to send ahead of the response. */
  Metadata responseMetadata();

  /** Returns gRPC's trailers. Protocols without trailers send them with the other metadata. */
  Metadata responseTrailers();

  /** Returns a value attached to this call, or null. */
  <T> @Nullable T attribute(AttributeKey<T> key);

  /** Attaches a value to this call. */
  <T> void setAttribute(AttributeKey<T> key, T value);

  /** Returns how the request was compressed. */
  Compression requestCompression();

  /** Asks for a compressed response, where the protocol and the client allow it. */
  void setResponseCompression(Compression compression);

  /** Returns whether the baidu_std request had a checksum, which has then been verified. */
  boolean requestHasChecksum();

  /** Asks for a CRC-32C on the baidu_std response. */
  void setResponseChecksum(boolean on);

  /**
   * Lends baidu_std's attachment, or the HTTP body if the request type has no fields, until the
   * handler ends. Do not release it.
   */
  ByteBuf requestAttachment();

  /**
   * Lends a buffer to write baidu_std's attachment or the HTTP body into, until the handler ends.
   * Do not release it.
   */
  ByteBuf responseAttachment();

  /**
   * Takes {@code attachment} as the response's, without a copy, in place of what was written so
   * far. To pass the request's on, give {@code requestAttachment().retain()}.
   */
  void setResponseAttachment(ByteBuf attachment);

  /** Returns whether the call came as plain HTTP, and so has an HTTP request and response. */
  boolean isHttp();

  /**
   * Returns the HTTP request.
   *
   * @throws RpcException if the call is not {@linkplain #isHttp HTTP}, which tells the caller so
   */
  ServerHttpRequest httpRequest();

  /**
   * Returns the HTTP response.
   *
   * @throws RpcException if the call is not {@linkplain #isHttp HTTP}, which tells the caller so
   */
  ServerHttpResponse httpResponse();

  /** Fails the call when the handler ends, as throwing {@code failure} would. */
  void setFailed(RpcException failure);

  /** Adds a line to this call's timeline in {@code /rpcz}, if it is being traced. */
  void annotate(String text);
}
