package dev.oneport.protocol.internal.call;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.service.ServerMethod;
import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCountUtil;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The life of one call on its I/O loop: admit, hand over, answer, count, clean up. {@link
 * Invocation} is the part between, on the handler's thread. A protocol extends this class to turn
 * bytes into the request and the result into bytes.
 *
 * <p>The protocol calls {@link #begin} and then {@link #start}, or {@link #reject} alone, and
 * {@link #abort} or {@link #abandon} at any time after either. Exactly one of {@link #sendResponse}
 * and {@link #sendError} follows unless the call was abandoned, and always one {@link #cleanUp}.
 * Methods run on the loop unless they say otherwise.
 */
public abstract class ServerCall extends CallController {
  /** Smaller requests are bounded by the limits on calls, and not worth a shared counter. */
  private static final int MIN_RESERVED_BYTES = 512;

  private static final long LONGEST_TIMEOUT_NANOS = TimeUnit.DAYS.toNanos(3650);

  @Nullable ServerCall previousOpen;
  @Nullable ServerCall nextOpen;

  private @Nullable Invocation invocation;
  private @Nullable CallStream stream;
  private @Nullable Future<?> timer;
  private long startNanos;
  private long requestBytes;
  private long responseBytes;
  private volatile long reservedBytes;
  private boolean open;
  private boolean admitted;
  private boolean answered;
  private boolean running;
  private boolean cleanedUp;

  protected ServerCall(ServerConnection connection) {
    super(connection);
  }

  /**
   * Returns the request, and may release its bytes. On the handler's thread, or on the loop if
   * {@link #mayDecodeOnLoop} and the request is small. Streams use their {@link CallStream.Wire}.
   */
  protected abstract Message decodeRequest(Message prototype);

  /** On the handler's thread: makes ready what {@link #sendResponse} writes. It may throw. */
  protected abstract void encodeResponse(Message response);

  /**
   * On the handler's thread, when the chain has ended in failure, or a stream's has ended at all:
   * makes ready the metadata that it left. Refusals and aborts skip this. It may throw.
   */
  protected void encodeEnd(@Nullable RpcException error) {}

  /** Writes the response, or the end of a stream whose messages have all been written. */
  protected abstract void sendResponse();

  /** Writes the failure. The handler may still be running, so its state must not be read. */
  protected abstract void sendError(RpcException error);

  /** Releases what the protocol still holds, once neither thread needs it. */
  protected abstract void cleanUp();

  /** Before a stream's filters, where {@link #decodeRequest} would run. Maybe twice; may throw. */
  protected void prepareStream() {}

  /** Returns what runs the later steps of a started call where its handler may run. Any thread. */
  public final Executor handlerThread() {
    return requireNonNull(invocation);
  }

  /** Returns false if decoding runs users' code, which may block. */
  protected boolean mayDecodeOnLoop() {
    return true;
  }

  /** Returns false if the protocol has its own way to send callers elsewhere during a drain. */
  protected boolean refusesWhileDraining() {
    return true;
  }

  /** Returns the credential for the authenticator. On the handler's thread. */
  protected ByteString credentials() {
    String header = requestMetadata().get("authorization");
    return header == null ? ByteString.EMPTY : ByteString.copyFrom(header, ISO_8859_1);
  }

  /** Hears the authenticator's verdict, null for a refusal. On the handler's thread. */
  protected void onVerdict(@Nullable Object verdict) {}

  /** Lets the call pass on an earlier verdict. */
  protected final void setIdentity(Object verdict) {
    identity = verdict;
  }

  /**
   * Opens the call once its head has come. Returns false if it has been refused.
   *
   * @param timeoutNanos how long the caller will wait, or 0
   */
  public final boolean begin(ServerMethod method, long timeoutNanos) {
    target = method;
    startNanos = System.nanoTime();
    long own = method.timeoutNanos();
    long timeout = own == 0 || (timeoutNanos != 0 && timeoutNanos < own) ? timeoutNanos : own;
    hasDeadline = timeout != 0;
    deadlineNanos = startNanos + Math.min(timeout, LONGEST_TIMEOUT_NANOS);
    open = true;
    connection().add(this);
    CallTracer tracer = server().tracer();
    if (tracer != null) {
      trace = tracer.begin(this);
    }
    RpcException refusal = Admission.checkConnection(connection(), method, refusesWhileDraining());
    if (refusal != null) {
      abort(refusal);
    }
    return refusal == null;
  }

  /** Fails a request that has no method, but only after the authenticator has let it know that. */
  public final void reject(RpcException error) {
    if (!begin(server().refusal(), 0)) {
      return;
    }
    if (Invocation.needsAuthentication(this)) {
      launch(Invocation.ofRefusal(this, error));
    } else {
      abort(error);
    }
  }

  /** Runs a unary call whose request, of that many bytes, is whole or is read progressively. */
  public final void start(long bytes) {
    if (target.isStreaming()) {
      refuseAfterAuthentication(Refusals.needsStreams(target, protocol()), bytes);
    } else if (admit(bytes)) {
      launch(new Invocation(this));
    }
  }

  private void refuseAfterAuthentication(RpcException error, long bytes) {
    if (admit(bytes)) {
      launch(Invocation.ofRefusal(this, error));
    }
  }

  /** Runs a streaming call. Feed the stream that this returns, which is null after a refusal. */
  public final @Nullable CallStream startStream(CallStream.Wire wire) {
    if (!admit(0)) {
      return null;
    }
    Invocation created = new Invocation(this);
    CallStream opened = new CallStream(this, wire, created);
    stream = opened;
    launch(created);
    return opened;
  }

  /** Starts the deadline's timer now, for a call that is left waiting for its body. */
  public final void watchDeadline() {
    if (hasDeadline && timer == null && !answered) {
      timer =
          connection()
              .loop()
              .eventLoop()
              .schedule(
                  () -> abort(Refusals.DEADLINE),
                  deadlineNanos - System.nanoTime(),
                  TimeUnit.NANOSECONDS);
    }
  }

  /** Fails the call now, unless it has been answered. A running handler sees it as cancelled. */
  public final void abort(RpcException cause) {
    giveUp(cause, true);
  }

  /** As {@link #abort}, when the peer is gone and nothing is to be sent. */
  public final void abandon(RpcException cause) {
    giveUp(cause, false);
  }

  public final boolean isAnswered() {
    return answered;
  }

  /**
   * Counts bytes that the request has grown by, such as by inflating, until the call ends. On the
   * thread that decodes.
   *
   * @throws RpcException if the server's budget is used up
   */
  public final void reserve(long bytes) {
    synchronized (this) {
      server().budget().reserve(bytes, reservedBytes);
      reservedBytes = reservedBytes + bytes;
    }
  }

  /** Gives the response's attachment, or null if there is none. From {@link #encodeResponse}. */
  protected final @Nullable ByteBuf takeResponseAttachment() {
    // A filter may have answered while the handler is still writing to it.
    return invocation != null && invocation.isHandlerOutstanding()
        ? null
        : detachResponseAttachment();
  }

  public final long requestBytes() {
    return requestBytes;
  }

  public final long responseBytes() {
    return responseBytes;
  }

  /** Notes the response's size for traces. */
  protected final void setResponseBytes(long bytes) {
    responseBytes = bytes;
  }

  /** Returns what runs more of a started call's handler, where that may run. Any thread. */
  public final Executor handlerExecutor() {
    return requireNonNull(invocation)::executeHandler;
  }

  final @Nullable CallStream stream() {
    return stream;
  }

  private boolean admit(long bytes) {
    if (answered) {
      return false;
    }
    requestBytes = bytes;
    RpcException refusal = Admission.acquire(server(), target);
    admitted = refusal == null;
    if (admitted && bytes >= MIN_RESERVED_BYTES) {
      try {
        reserve(bytes);
      } catch (RpcException e) {
        refusal = e;
      }
    }
    if (refusal != null) {
      abort(refusal);
    }
    return refusal == null;
  }

  private void launch(Invocation created) {
    invocation = created;
    running = true;
    created.launch();
    watchDeadline();
  }

  /** On the handler's thread, because a busy loop would leave many such replies waiting. */
  final void dropReplyIfOvercrowded() {
    if (connection().isOvercrowded()) {
      ReferenceCountUtil.release(takeResponseAttachment());
      throw Refusals.replyDropped(server().limits());
    }
  }

  /** The chain has ended, and its result has been encoded. */
  final void onResult(@Nullable RpcException error) {
    if (answered) {
      return;
    }
    if (stream != null) {
      stream.finish(() -> answer(error, true));
    } else if (error == null && connection().isOvercrowded()) {
      answer(Refusals.replyDropped(server().limits()), true);
    } else {
      answer(error, true);
    }
  }

  /** Nothing of the user's runs any more. */
  final void onInvocationEnded() {
    running = false;
    settle();
  }

  private void giveUp(RpcException cause, boolean send) {
    if (!answered) {
      cancel(cause);
      if (stream != null) {
        stream.fail(cause);
      }
      answer(cause, send);
    }
  }

  private void answer(@Nullable RpcException error, boolean send) {
    if (answered) {
      return;
    }
    answered = true;
    if (timer != null) {
      timer.cancel(false);
    }
    count(error);
    // First, so that a protocol which starts its next call from here finds the place free.
    leaveIfDone();
    try {
      if (send && connection().channel().isActive()) {
        connection().traffic().callsOut++;
        if (error == null) {
          sendResponse();
        } else {
          sendError(error);
        }
      }
    } catch (RuntimeException | Error e) {
      connection().fail(e); // Half a reply may have been written.
    }
    settle();
  }

  private void count(@Nullable RpcException error) {
    long now = System.nanoTime();
    long latency = now - startNanos;
    if (target == server().refusal()) {
      server().stats().errors().increment();
    } else if (error == null) {
      target.stats().latency().record(latency / 1000);
    } else {
      target.stats().errors().increment();
    }
    if (admitted) {
      Admission.sample(server(), target, now, latency, error == null);
    }
    if (trace != null) {
      trace.end(error, latency);
    }
  }

  /** Frees the call's places once it is answered and holds no thread. Its stage may never end. */
  final void leaveIfDone() {
    if (!open || !answered || (running && requireNonNull(invocation).holdsThread())) {
      return;
    }
    open = false;
    if (running && hasAttachments()) {
      requireNonNull(invocation).releaseIfOrphaned();
    }
    if (admitted) {
      Admission.release(server(), target);
    }
    releaseReserved();
    connection().remove(this);
  }

  private void settle() {
    leaveIfDone();
    if (answered && !running && !cleanedUp) {
      cleanedUp = true;
      if (stream != null) {
        stream.fail(Refusals.ENDED);
      }
      releaseReserved();
      releaseAttachments();
      cleanUp();
    }
  }

  private void releaseReserved() {
    if (reservedBytes != 0) {
      synchronized (this) {
        server().budget().release(reservedBytes);
        reservedBytes = 0;
      }
    }
  }
}
