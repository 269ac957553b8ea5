package dev.oneport.protocol.internal.service;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.protocol.ServerStreamFilter;
import dev.oneport.protocol.internal.limit.Limiter;
import dev.oneport.protocol.internal.thread.Pace;
import java.time.Duration;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A method as one server runs it. Thread-safe. */
public final class ServerMethod {
  private final RpcMethod rpc;
  private final MethodOptions options;
  private final @Nullable Executor executor;
  private final boolean builtin;
  private final boolean streaming;
  private final boolean onLoop;
  private final long timeoutNanos;
  private final Pace pace;
  private final @Nullable Limiter limiter;
  private final MethodStats stats;
  private final Descriptor responseType;

  ServerMethod(RpcMethod rpc, MethodOptions options, @Nullable Executor executor, boolean builtin) {
    this.rpc = rpc;
    this.options = options;
    this.executor = executor;
    this.builtin = builtin;
    streaming = rpc.isClientStreaming() || rpc.isServerStreaming();
    boolean blockingStream = streaming && !(rpc.handler() instanceof Handler.StreamingAsync<?>);
    boolean blockingFilter =
        streaming
            ? options.streamFilters().stream().anyMatch(ServerStreamFilter::mayBlock)
            : options.filters().stream().anyMatch(ServerFilter::mayBlock);
    onLoop = options.nonBlocking() && !blockingStream && !blockingFilter;
    pace = blockingStream ? Pace.SLOW : new Pace();
    Duration timeout = options.timeout();
    timeoutNanos = timeout == null ? 0 : timeout.toNanos();
    limiter = Limiter.of(options.concurrencyLimit());
    stats = new MethodStats(limiter);
    responseType = rpc.responseType();
  }

  public RpcMethod rpc() {
    return rpc;
  }

  /** Returns the method's settings inside the server's. */
  public MethodOptions options() {
    return options;
  }

  /** Returns where a handler that may block runs, or null for the worker pool. */
  public @Nullable Executor executor() {
    return executor;
  }

  /** Returns whether this is the server's own, which limits, filters and draining leave alone. */
  public boolean isBuiltin() {
    return builtin;
  }

  public boolean isStreaming() {
    return streaming;
  }

  /** Returns whether the filters and the handler all run on the I/O thread. */
  public boolean runsOnLoop() {
    return onLoop;
  }

  /** Returns the server's own timeout for a call, or 0. */
  public long timeoutNanos() {
    return timeoutNanos;
  }

  public Pace pace() {
    return pace;
  }

  public @Nullable Limiter limiter() {
    return limiter;
  }

  public MethodStats stats() {
    return stats;
  }

  /**
   * Returns what a handler or filter gave as the response, where null stands for a type without
   * fields.
   *
   * @throws RpcException if the caller could not read it as the method's response
   */
  public Message checkedResponse(@Nullable Message response) {
    if (response == null) {
      if (responseType.getFields().isEmpty()) {
        return DynamicMessage.getDefaultInstance(responseType);
      }
      throw badResponse("returned null instead of " + responseType.getFullName());
    }
    Descriptor given = response.getDescriptorForType();
    if (given != responseType
        && rpc.descriptor() != null
        && !given.getFullName().equals(responseType.getFullName())) {
      throw badResponse(
          "returned " + given.getFullName() + " instead of " + responseType.getFullName());
    }
    if (!response.isInitialized()) {
      throw badResponse(
          "left required response fields unset: " + response.getInitializationErrorString());
    }
    return response;
  }

  private RpcException badResponse(String fault) {
    return new RpcException(ErrorCode.BAD_RESPONSE, rpc.fullName() + " " + fault);
  }

  @Override
  public String toString() {
    return rpc.fullName();
  }
}
