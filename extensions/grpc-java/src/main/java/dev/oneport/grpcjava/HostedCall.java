package dev.oneport.grpcjava;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageReader;
import dev.oneport.protocol.MessageWriter;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerCall;
import io.grpc.Attributes;
import io.grpc.Context;
import io.grpc.Grpc;
import io.grpc.SecurityLevel;
import io.grpc.Status;
import io.grpc.StatusException;
import io.grpc.StatusRuntimeException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * One call as grpc-java's service sees it. As there, the service sends from one thread at a time,
 * while {@link #request}, {@link #isReady} and {@link #isCancelled} are safe from any.
 */
final class HostedCall<Q, R> extends io.grpc.ServerCall<Q, R> {
  private enum State {
    OPEN,
    /** The outcome is settled, and the listener will hear onComplete unless the peer leaves. */
    CLOSED,
    CANCELLED
  }

  private final HostedMethod<Q, R> method;
  private final ServerCall call;
  private final CompletableFuture<@Nullable Message> outcome;
  private final @Nullable MessageWriter<Message> writer;
  private final Context.CancellableContext context;
  private final Callbacks callbacks;
  private final Requests<Q> requests;
  private final @Nullable Responses responses;
  private final AtomicReference<State> state = new AtomicReference<>(State.OPEN);

  /** The callbacks'. Null before the start and after the last of them. */
  private @Nullable Listener<Q> listener;

  // The sender's.
  private @Nullable Message onlyResponse;
  private boolean headersSent;
  private boolean closeCalled;

  /** {@code writer} is null for a unary call, whose response is the outcome. */
  HostedCall(
      HostedMethod<Q, R> method,
      Controller controller,
      CompletableFuture<@Nullable Message> outcome,
      @Nullable MessageWriter<Message> writer) {
    this.method = method;
    this.outcome = outcome;
    this.writer = writer;
    call = (ServerCall) controller;
    context = CallContext.of(controller);
    callbacks = new Callbacks(call.handlerExecutor(), context, this::onThrown);
    requests = new Requests<>(method, callbacks, this::onStreamFailure);
    responses =
        writer == null
            ? null
            : new Responses(writer, () -> callbacks.runLater(this::ready), this::onStreamFailure);
  }

  /** Starts a unary call on this thread. */
  void start(Message request) {
    callbacks.runHere(() -> open(request, null));
  }

  /** Starts a stream on another thread, so that its end need not wait for a callback to return. */
  void start(MessageReader<Message> reader) {
    callbacks.runLater(() -> open(null, reader));
  }

  private void open(@Nullable Message first, @Nullable MessageReader<Message> rest) {
    call.onCancel(() -> cancel(requireNonNull(call.cancellation())));
    if (method.streaming) {
      // Only now has the last message gone out.
      call.notifyOnCancel(
          over -> {
            if (call.cancellation() == null) {
              callbacks.runLater(this::complete);
            }
          });
    }
    Listener<Q> started;
    try {
      started =
          method
              .definition
              .getServerCallHandler()
              .startCall(this, Conversions.toGrpc(call.requestMetadata()));
    } catch (StatusRuntimeException e) { // How many interceptors refuse a call.
      end(e.getStatus(), e.getTrailers());
      return;
    }
    listener = requireNonNull(started, "startCall returned null");
    callbacks.runHere(this::ready);
    if (state.get() == State.OPEN) {
      requests.start(started, first, rest);
    }
  }

  @Override
  public void request(int count) {
    if (count < 1) {
      throw new IllegalArgumentException("Request at least 1 message, not " + count);
    }
    callbacks.runLater(() -> requests.request(count));
  }

  @Override
  public void sendHeaders(io.grpc.Metadata headers) {
    check(!headersSent, "sendHeaders has already been called");
    check(!closeCalled, "call is closed");
    headersSent = true;
    if (state.get() != State.OPEN) {
      return;
    }
    Conversions.copy(headers, call.responseMetadata());
    try {
      if (writer != null) {
        writer.sendMetadata();
      }
    } catch (RpcException e) {
      cancel(e);
    }
  }

  @Override
  public void sendMessage(R response) {
    check(headersSent, "sendHeaders has not been called");
    check(!closeCalled, "call is closed");
    if (state.get() != State.OPEN) {
      return;
    }
    Message message = method.fromResponse(requireNonNull(response, "response"));
    if (method.sendsOneResponse()) {
      if (onlyResponse != null) {
        cancel(new RpcException(ErrorCode.INTERNAL, "Too many responses"));
        return;
      }
      onlyResponse = message;
    }
    if (responses != null) {
      responses.send(message);
    }
  }

  @Override
  public void close(Status status, io.grpc.Metadata trailers) {
    check(!closeCalled, "call already closed");
    closeCalled = true;
    if (status.isOk() && method.sendsOneResponse() && onlyResponse == null) {
      cancel(new RpcException(ErrorCode.INTERNAL, "Completed without a response"));
    } else {
      end(status, trailers);
    }
  }

  @Override
  public boolean isReady() {
    return state.get() == State.OPEN && (responses == null || responses.isReady());
  }

  @Override
  public boolean isCancelled() {
    return state.get() == State.CANCELLED;
  }

  @Override
  public void setCompression(String compressor) {
    call.setResponseCompression(compressor.equals("gzip") ? Compression.GZIP : Compression.NONE);
  }

  @Override
  public Attributes getAttributes() {
    Attributes.Builder attributes =
        Attributes.newBuilder()
            .set(Grpc.TRANSPORT_ATTR_REMOTE_ADDR, call.remoteAddress())
            .set(Grpc.TRANSPORT_ATTR_LOCAL_ADDR, call.connection().channel().localAddress());
    SSLSession tls = call.sslSession();
    return (tls == null ? attributes : attributes.set(Grpc.TRANSPORT_ATTR_SSL_SESSION, tls))
        .build();
  }

  @Override
  public SecurityLevel getSecurityLevel() {
    return call.sslSession() == null ? SecurityLevel.NONE : SecurityLevel.PRIVACY_AND_INTEGRITY;
  }

  @Override
  public @Nullable String getAuthority() {
    return call.requestMetadata().get("host");
  }

  @Override
  public io.grpc.MethodDescriptor<Q, R> getMethodDescriptor() {
    return method.definition.getMethodDescriptor();
  }

  private void end(Status status, io.grpc.@Nullable Metadata trailers) {
    io.grpc.Metadata given = trailers == null ? new io.grpc.Metadata() : trailers;
    if (state.compareAndSet(State.OPEN, State.CLOSED)) {
      Conversions.copy(given, call.responseTrailers());
      settle(status.isOk() ? null : Conversions.toFailure(status, given));
    }
  }

  private void settle(@Nullable RpcException failure) {
    if (failure == null) {
      outcome.complete(onlyResponse);
    } else {
      outcome.completeExceptionally(failure);
    }
    if (!method.streaming) {
      callbacks.runLater(this::complete);
    }
  }

  /** As in grpc-java, the peer learns nothing of it, not even the status of an onward call. */
  private void onThrown(Throwable thrown) {
    if (isCancelled()
        && (thrown instanceof StatusRuntimeException || thrown instanceof StatusException)) {
      return; // How grpc-java's stubs stop a service that sends to a cancelled call.
    }
    RpcException failure = call.toFailure(thrown);
    if (state.compareAndSet(State.OPEN, State.CLOSED)) {
      settle(
          thrown instanceof RpcException
              ? failure
              : new RpcException(ErrorCode.UNKNOWN, failure.text()).withCause(thrown));
    }
  }

  /** Closing fails the read that is under way, which then means nothing. */
  private void onStreamFailure(Throwable failure) {
    if (state.get() == State.OPEN) {
      cancel(call.toFailure(failure));
    }
  }

  /** Any thread. The context goes first, since a callback may be waiting for just that. */
  private void cancel(RpcException cause) {
    boolean unsent = method.streaming && call.cancellation() != null;
    if (!state.compareAndSet(State.OPEN, State.CANCELLED)
        && !(unsent && state.compareAndSet(State.CLOSED, State.CANCELLED))) {
      return;
    }
    callbacks.runApart(
        () -> {
          context.cancel(CallContext.causeOf(cause));
          callbacks.runHere(
              () -> {
                try {
                  last(Listener::onCancel);
                } finally {
                  outcome.completeExceptionally(cause);
                }
              });
        });
  }

  private void ready() {
    if (listener != null && isReady()) {
      listener.onReady();
    }
  }

  private void complete() {
    try {
      last(Listener::onComplete);
    } finally {
      context.cancel(null);
    }
  }

  private void last(Consumer<Listener<Q>> callback) {
    Listener<Q> told = listener;
    listener = null;
    requests.stop();
    if (told != null) {
      callback.accept(told);
    }
  }

  private static void check(boolean fine, String fault) {
    if (!fine) {
      throw new IllegalStateException(fault);
    }
  }
}
