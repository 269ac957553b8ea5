package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.RpcCallback;
import com.google.protobuf.RpcController;
import dev.oneport.client.internal.call.CallState;
import dev.oneport.protocol.AttributeKey;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.CurrentCall;
import dev.oneport.protocol.internal.option.Checks;
import dev.oneport.protocol.internal.thread.Stages;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * The context of one outgoing call: set it up, make the call, and then read the results. It can
 * serve another call once that has ended, with the same settings unless it is {@link #reset}. It
 * holds nothing that needs releasing.
 *
 * <p>One thread at a time may use it, and filters have it while the call runs. {@link #startCancel}
 * is safe from any thread.
 */
public final class ClientController implements RpcController {
  private static final RpcException CANCELLED =
      new RpcException(ErrorCode.CANCELLED, "The caller cancelled the call");

  private final String protocol;
  private volatile boolean cancelled;
  private volatile @Nullable CallState state;
  private @Nullable MethodDescriptor method;
  private @Nullable Controller parent;
  private boolean parentChosen;
  private @Nullable Map<AttributeKey<?>, Object> attributes;

  @Nullable Duration timeout;
  @Nullable Metadata requestMetadata;
  @Nullable Compression compression;
  @Nullable String hashKey;
  @Nullable String requestId;
  ByteString requestAttachment = ByteString.EMPTY;
  boolean checksum;
  long logId;

  ClientController(String protocol) {
    this.protocol = protocol;
  }

  /**
   * Gives the call this long from its start, for all attempts, in place of the method's timeout.
   */
  public ClientController setTimeout(Duration limit) {
    timeout = Checks.positiveTime("timeout", limit);
    return this;
  }

  /**
   * Names the incoming call that this one serves, whose deadline, cancellation, request id and log
   * id it inherits. By default that is the call whose handler or filter is running on the calling
   * thread. Async code has to name it, and null frees a call that is to outlive its handler.
   */
  public ClientController setParent(@Nullable Controller incoming) {
    parent = incoming;
    parentChosen = true;
    return this;
  }

  /** Returns the incoming call that this one serves, or null. */
  public @Nullable Controller parent() {
    return parent;
  }

  /** Returns what is sent as gRPC metadata or baidu_std user fields. */
  public Metadata requestMetadata() {
    if (requestMetadata == null) {
      requestMetadata = new Metadata();
    }
    return requestMetadata;
  }

  /** Sends bytes beside the request, unparsed and uncompressed. Only baidu_std can. */
  public ClientController setRequestAttachment(ByteString attachment) {
    requestAttachment = requireNonNull(attachment, "attachment");
    return this;
  }

  /** Compresses the request, in place of the method's setting. gRPC has no snappy. */
  public ClientController setRequestCompression(Compression how) {
    compression = requireNonNull(how, "compression");
    return this;
  }

  /** Puts a CRC-32C on the baidu_std request. gRPC ignores it. */
  public ClientController setRequestChecksum(boolean on) {
    checksum = on;
    return this;
  }

  /** Sets what {@link Balancer#CONSISTENT_HASH} chooses the server by. */
  public ClientController setHashKey(String key) {
    hashKey = requireNonNull(key, "key");
    return this;
  }

  /** Sets the request id that the server sees. */
  public ClientController setRequestId(String id) {
    requestId = requireNonNull(id, "id");
    return this;
  }

  /** Sets baidu_std's log id. */
  public ClientController setLogId(long id) {
    logId = id;
    return this;
  }

  /** Returns a value attached to this call, or null. */
  @SuppressWarnings("unchecked") // setAttribute stores only a T under its key.
  public <T> @Nullable T attribute(AttributeKey<T> key) {
    return attributes == null ? null : (T) attributes.get(key);
  }

  /** Attaches a value to this call, for its filters. */
  public <T> ClientController setAttribute(AttributeKey<T> key, T value) {
    if (attributes == null) {
      attributes = new HashMap<>();
    }
    attributes.put(key, requireNonNull(value, "value"));
    return this;
  }

  /**
   * Returns the method being called.
   *
   * @throws IllegalStateException before the call
   */
  public MethodDescriptor method() {
    if (method == null) {
      throw new IllegalStateException("No call has been made with this controller");
    }
    return method;
  }

  /** Returns {@code baidu_std} or {@code grpc}. */
  public String protocol() {
    return protocol;
  }

  /** Returns why the call failed, or null. */
  public @Nullable RpcException failure() {
    CallState current = state;
    return current == null ? null : current.failure();
  }

  /** Returns the server that answered or was tried last, or null if there was none. */
  public @Nullable InetSocketAddress remoteAddress() {
    return result().server();
  }

  /** Returns how many attempts were made, backups included. */
  public int attempts() {
    return result().attempts();
  }

  /** Returns how long the call took, or has taken so far. */
  public Duration latency() {
    CallState current = state;
    return Duration.ofNanos(current == null ? 0 : current.latencyNanos());
  }

  /** Returns gRPC's headers or baidu_std's user fields; a stream has them by its first message. */
  public Metadata responseMetadata() {
    return Objects.requireNonNullElseGet(result().headers(), Metadata::new);
  }

  /** Returns gRPC's trailers, once the call has ended. */
  public Metadata responseTrailers() {
    return Objects.requireNonNullElseGet(result().trailers(), Metadata::new);
  }

  /** Returns baidu_std's attachment, which is empty if there was none. */
  public ByteString responseAttachment() {
    return result().attachment();
  }

  @Override
  public boolean failed() {
    return failure() != null;
  }

  @Override
  public @Nullable String errorText() {
    RpcException failure = failure();
    return failure == null ? null : failure.text();
  }

  /**
   * Fails the call with {@link ErrorCode#CANCELLED}, even before it starts. gRPC tells the server.
   */
  @Override
  public void startCancel() {
    cancelled = true;
    CallState current = state;
    if (current != null) {
      current.cancel(CANCELLED);
    }
  }

  @Override
  public boolean isCanceled() {
    return cancelled;
  }

  /** Forgets all settings and results. The last call must have ended. */
  @Override
  public void reset() {
    checkIdle();
    cancelled = false;
    state = null;
    method = null;
    parent = null;
    parentChosen = false;
    attributes = null;
    timeout = null;
    requestMetadata = null;
    compression = null;
    hashKey = null;
    requestId = null;
    requestAttachment = ByteString.EMPTY;
    checksum = false;
    logId = 0;
  }

  /** Is for servers, and throws. A filter fails a call by throwing {@link RpcException}. */
  @Override
  public void setFailed(String reason) {
    throw new UnsupportedOperationException("Only a server can set a failure; throw RpcException");
  }

  /** Is for servers, and throws. */
  @Override
  public void notifyOnCancel(RpcCallback<@Nullable Object> callback) {
    throw new UnsupportedOperationException("Only a server is told of cancellation");
  }

  CallState begin(MethodDescriptor called) {
    checkIdle();
    method = called;
    parent = parentChosen ? parent : CurrentCall.get();
    CallState fresh = new CallState();
    state = fresh;
    if (cancelled) {
      fresh.cancel(CANCELLED);
    }
    return fresh;
  }

  /** Waits for a step of the call. An interrupt cancels the call, and stays set. */
  Message await(CompletionStage<Message> step) {
    try {
      return Stages.await(step);
    } catch (CancellationException e) {
      CallState current = requireNonNull(state);
      RpcException interrupted =
          new RpcException(ErrorCode.CANCELLED, "The thread was interrupted");
      current.cancel(interrupted);
      current.end(interrupted);
      throw interrupted;
    }
  }

  boolean hasEnded() {
    CallState current = state;
    return current == null || current.isOver();
  }

  private void checkIdle() {
    if (!hasEnded()) {
      throw new IllegalStateException(
          "The controller's call has not ended; take a newController() for each call in flight");
    }
  }

  private CallState.Result result() {
    CallState current = state;
    return current == null ? CallState.Result.NONE : current.result();
  }
}
