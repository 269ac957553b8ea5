package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.DescriptorProtos;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import dev.oneport.client.internal.call.CallState;
import dev.oneport.client.internal.call.Engine;
import dev.oneport.client.internal.call.Plan;
import dev.oneport.client.internal.call.StreamCall;
import dev.oneport.client.internal.cluster.Picker;
import dev.oneport.client.internal.transport.CallHead;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.service.MethodStats;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.text.ThrottledLog;
import dev.oneport.protocol.internal.thread.IoThread;
import dev.oneport.protocol.internal.thread.Stages;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A method with its options and statistics on one channel, and the ways to call it. Thread-safe.
 */
final class BoundMethod {
  private static final ThrottledLog LOG = new ThrottledLog(Channel.class);
  private static final Duration UNARY_TIMEOUT = Duration.ofSeconds(10);
  private static final int DEFAULT_RETRIES = 3;
  private static final int MAX_INHERITED_ID_CHARS = 256;

  final Engine engine;
  final MethodDescriptor descriptor;
  final CallOptions options;

  private final MethodStats stats;
  private final @Nullable Supplier<String> credentials;
  private final boolean needsHashKey;
  private final boolean streaming;
  private final boolean idempotent;
  private final Executor callbacks;

  BoundMethod(
      Engine engine,
      MethodDescriptor descriptor,
      CallOptions options,
      @Nullable Supplier<String> credentials,
      boolean needsHashKey) {
    this.engine = engine;
    this.descriptor = descriptor;
    this.options = options;
    this.credentials = credentials;
    this.needsHashKey = needsHashKey;
    stats = engine.stats().of(descriptor.getFullName());
    streaming = descriptor.isClientStreaming() || descriptor.isServerStreaming();
    idempotent =
        Objects.requireNonNullElse(options.idempotent, false)
            || descriptor.getOptions().getIdempotencyLevel()
                != DescriptorProtos.MethodOptions.IdempotencyLevel.IDEMPOTENCY_UNKNOWN;
    callbacks = options.nonBlocking ? Runnable::run : engine.workers();
  }

  ClientController newController() {
    return new ClientController(engine.parts().wire().name());
  }

  Message call(ClientController controller, Message request, Message prototype) {
    if (Thread.currentThread() instanceof IoThread) {
      throw new IllegalStateException(
          "A blocking call to "
              + descriptor.getFullName()
              + " would block an I/O thread; use callAsync, or do not mark this code non-blocking");
    }
    return controller.await(newChain(controller, request, prototype).run(request, true));
  }

  CompletableFuture<Message> callAsync(
      ClientController controller, Message request, Message prototype) {
    CompletableFuture<Message> result = new CompletableFuture<>();
    CompletableFuture<Message> chain = newChain(controller, request, prototype).run(request, false);
    result.whenComplete(
        (response, failure) -> {
          if (!chain.isDone()) {
            controller.startCancel(); // The user has cancelled the future, or given it a timeout.
          }
        });
    chain.whenCompleteAsync(
        (response, failure) -> {
          if (failure == null) {
            result.complete(response);
          } else {
            result.completeExceptionally(failure);
          }
        },
        callbacks);
    return result;
  }

  /** As {@link #callAsync}, but {@code done} never runs on the caller's thread for being quick. */
  void callBack(
      ClientController controller,
      Message request,
      Message prototype,
      BiConsumer<@Nullable Message, @Nullable RpcException> done) {
    newChain(controller, request, prototype)
        .run(request, false)
        .whenCompleteAsync(
            (response, thrown) -> {
              try {
                done.accept(response, thrown == null ? null : toFailure(thrown));
              } catch (RuntimeException | Error e) {
                LOG.warn("The callback of {} failed", descriptor.getFullName(), e);
              }
            },
            callbacks);
  }

  private FilterChain newChain(ClientController controller, Message request, Message prototype) {
    if (streaming) {
      throw new IllegalArgumentException(
          descriptor.getFullName() + " is a streaming method; call it with open()");
    }
    checkType(descriptor.getInputType(), request, "takes");
    checkType(descriptor.getOutputType(), prototype, "returns");
    return new FilterChain(this, controller, controller.begin(descriptor), prototype);
  }

  ClientStream<Message, Message> open(ClientController controller, Message prototype) {
    if (!streaming) {
      throw new IllegalArgumentException(
          descriptor.getFullName() + " is a unary method; use call() or callAsync()");
    }
    CallState state = controller.begin(descriptor);
    try {
      ClientStream<Message, Message> stream = open(0, controller, state, prototype);
      if (!options.streamFilters.isEmpty()) { // One may have returned a stream of its own.
        stream.whenEnded().whenComplete((done, e) -> state.end(e == null ? null : toFailure(e)));
      }
      return stream;
    } catch (RpcException e) {
      state.end(e);
      state.cancel(e); // A filter may have thrown after opening.
      throw e;
    }
  }

  private ClientStream<Message, Message> open(
      int index, ClientController controller, CallState state, Message prototype) {
    try {
      if (index == options.streamFilters.size()) {
        Plan plan = plan(controller, state, prototype);
        return new OpenStream(this, StreamCall.open(engine, plan, state, callbacks));
      }
      return requireNonNull(
          options
              .streamFilters
              .get(index)
              .filter(controller, () -> open(index + 1, controller, state, prototype)),
          "A filter returned null instead of a stream");
    } catch (Throwable e) {
      throw toFailure(e);
    }
  }

  /** Fixes what the controller says, once the filters have had their turn. */
  Plan plan(ClientController controller, CallState state, Message prototype) {
    if (needsHashKey && controller.hashKey == null) {
      throw new RpcException(
          ErrorCode.INVALID_ARGUMENT,
          "The channel balances by consistent hash, so "
              + descriptor.getFullName()
              + " needs a controller with setHashKey()");
    }
    boolean backs = idempotent && !streaming;
    return new Plan(
        head(controller),
        prototype,
        stats,
        timeoutNanos(controller, state),
        Objects.requireNonNullElse(options.maxRetries, DEFAULT_RETRIES),
        idempotent,
        backs && options.backupDelay != null ? options.backupDelay.toNanos() : 0,
        controller.hashKey == null ? 0 : Picker.hash(controller.hashKey),
        controller.parent());
  }

  private CallHead head(ClientController controller) {
    Controller parent = controller.parent();
    Compression compression =
        controller.compression != null ? controller.compression : options.compression;
    return new CallHead(
        descriptor,
        controller.requestMetadata,
        controller.requestId == null && parent != null ? inheritedId(parent) : controller.requestId,
        controller.logId == 0 && parent != null ? parent.logId() : controller.logId,
        credentials == null ? null : credentials.get(),
        compression == null ? Compression.NONE : compression,
        controller.checksum,
        controller.requestAttachment);
  }

  /** The parent's caller chose it, and must not be able to make this call too large. */
  private static String inheritedId(Controller parent) {
    String id = parent.requestId();
    return id.length() <= MAX_INHERITED_ID_CHARS ? id : Excerpt.of(id, MAX_INHERITED_ID_CHARS);
  }

  /** Counts from the call's start, so that filters and their own retries share one deadline. */
  private long timeoutNanos(ClientController controller, CallState state) {
    Duration own = controller.timeout != null ? controller.timeout : options.timeout;
    long nanos = own != null ? own.toNanos() : streaming ? 0 : UNARY_TIMEOUT.toNanos();
    Controller parent = controller.parent();
    Duration left = parent == null ? null : parent.timeLeft();
    if (left == null) {
      return nanos;
    }
    long inherited = Math.max(System.nanoTime() - state.startNanos() + left.toNanos(), 1);
    return nanos == 0 ? inherited : Math.min(nanos, inherited);
  }

  Message checkedRequest(Message request) {
    checkType(descriptor.getInputType(), request, "takes");
    if (!request.isInitialized()) {
      throw new RpcException(
          ErrorCode.BAD_REQUEST,
          "The request to "
              + descriptor.getFullName()
              + " lacks required fields: "
              + request.getInitializationErrorString());
    }
    return request;
  }

  void checkType(Descriptor wanted, Message message, String verb) {
    Descriptor given = message.getDescriptorForType();
    if (given != wanted && !given.getFullName().equals(wanted.getFullName())) {
      throw new IllegalArgumentException(
          descriptor.getFullName()
              + " "
              + verb
              + " "
              + wanted.getFullName()
              + ", not "
              + given.getFullName());
    }
  }

  /** Returns what the caller is told of something that a filter or the credentials have thrown. */
  RpcException toFailure(Throwable thrown) {
    Throwable cause = Stages.unwrap(thrown);
    if (cause instanceof RpcException failure) {
      return failure;
    }
    if (cause instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
    // A handler may pass this text on to its peer, so the detail stays in the cause.
    return new RpcException(
            ErrorCode.INTERNAL,
            "A client filter or the credentials of "
                + descriptor.getFullName()
                + " threw "
                + cause.getClass().getName())
        .withCause(cause);
  }
}
