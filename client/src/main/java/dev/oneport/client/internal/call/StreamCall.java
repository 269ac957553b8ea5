package dev.oneport.client.internal.call;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.client.internal.transport.Exchange;
import dev.oneport.client.internal.transport.Reply;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.stream.Inbox;
import dev.oneport.protocol.internal.stream.Outbox;
import dev.oneport.protocol.internal.thread.Stages;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A streaming call, between the loop and the user's threads. Each side is slowed to the other's
 * pace. Its first messages are kept until the server answers, so that a refused stream can be
 * retried.
 */
public final class StreamCall extends Call implements Outbox.Sink {
  private static final int MAX_REPLAY_BYTES = 64 << 10;
  private static final RpcException ENDED =
      new RpcException(ErrorCode.FAILED_PRECONDITION, "The server has ended the stream");

  private final Executor callbacks;
  private final Inbox<Reply> inbox;
  private final Outbox outbox;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  /** Reported after the messages that came before it. */
  private volatile @Nullable RpcException error;

  // Confined to the loop.
  private @Nullable List<ByteBuf> replay = new ArrayList<>();
  private @Nullable Attempt current;
  private boolean sendClosed;

  private StreamCall(Engine engine, Plan plan, CallState state, Executor callbacks) {
    super(engine, plan, state, null);
    this.callbacks = callbacks;
    inbox = new Inbox<>(engine.loop, new MemoryBudget(engine.parts.limits()), this::resumeReading);
    outbox = new Outbox(engine.loop, this);
  }

  /**
   * Starts the call. Stages that have to wait complete on {@code callbacks}. All that is public
   * from here to {@link #abandon} is for the user's threads.
   *
   * @throws RpcException if the call cannot be sent
   */
  public static StreamCall open(Engine engine, Plan plan, CallState state, Executor callbacks) {
    StreamCall call = new StreamCall(engine, plan, state, callbacks);
    call.start();
    return call;
  }

  public @Nullable Message read() {
    return decode(await(inbox.take()));
  }

  public CompletionStage<@Nullable Message> readAsync() {
    return Stages.resumeOn(callbacks, inbox.take()).thenApply(this::decode);
  }

  public void send(Message message) {
    await(enqueue(message));
  }

  public CompletionStage<Void> sendAsync(Message message) {
    return Stages.resumeOn(callbacks, enqueue(message));
  }

  public void closeSend() {
    outbox.close(this::endOutput);
  }

  public CompletionStage<Void> whenEnded() {
    return Stages.resumeOn(callbacks, ended).minimalCompletionStage();
  }

  /** Cancels the call unless it has ended. */
  public void abandon(RpcException cause) {
    cancel(cause);
  }

  private CompletableFuture<Void> enqueue(Message message) {
    try {
      checkedSize(message);
    } catch (RpcException e) {
      return CompletableFuture.failedFuture(e);
    }
    return outbox.write(request.encode(message));
  }

  private <T extends @Nullable Object> T await(CompletableFuture<T> step) {
    try {
      return Stages.await(step);
    } catch (CancellationException e) {
      RpcException interrupted =
          new RpcException(ErrorCode.CANCELLED, "The thread was interrupted");
      cancel(interrupted);
      throw interrupted;
    }
  }

  private @Nullable Message decode(@Nullable Reply reply) {
    RpcException failure = error;
    if (reply == null && failure != null) {
      throw failure;
    }
    try {
      return reply == null ? null : reply.decode(plan.responsePrototype());
    } catch (RpcException e) {
      CallState.Result result = state.result();
      RpcException explained = log.explain(e, result.server(), result.attempts(), "");
      state.end(explained);
      inbox.fail(explained);
      cancel(e);
      throw explained;
    }
  }

  private Exchange.@Nullable Handle handle() {
    return current != null && current.isRunning() ? current.handle : null;
  }

  @Override
  void onSent(Attempt attempt) {
    super.onSent(attempt);
    current = attempt;
    Exchange.Handle handle = requireNonNull(attempt.handle);
    requireNonNull(replay).forEach(bytes -> handle.write(bytes.retainedSlice()));
    if (sendClosed) {
      handle.closeSend();
    }
    outbox.drain();
  }

  @Override
  public boolean isWritable() {
    Exchange.Handle handle = handle();
    return handle != null && handle.isWritable();
  }

  @Override
  public void write(ByteBuf bytes) {
    requestBytes += bytes.readableBytes();
    if (requestBytes > MAX_REPLAY_BYTES) {
      commit();
    } else if (replay != null) {
      replay.add(bytes.retainedSlice());
    }
    requireNonNull(handle()).write(bytes);
  }

  private void endOutput() {
    sendClosed = true;
    Exchange.Handle handle = handle();
    if (handle != null) {
      handle.closeSend();
    }
  }

  private void resumeReading() {
    Exchange.Handle handle = handle();
    if (handle != null) {
      handle.resumeReading();
    }
  }

  private void commit() {
    if (replay != null) {
      replay.forEach(ByteBuf::release);
      replay = null;
    }
  }

  @Override
  boolean isRepeatable() {
    return replay != null;
  }

  @Override
  void onWritable() {
    outbox.drain();
  }

  @Override
  void onHeaders(Attempt attempt) {
    commit();
    publish(attempt);
  }

  @Override
  boolean onMessage(Attempt attempt, Reply reply) {
    int bytes = reply.bytes().readableBytes();
    return inbox.offer(reply.moveToHeap(), bytes); // The user may never read it, or close.
  }

  @Override
  void onAnswered(Attempt attempt) {
    log.note(attempt, "ended");
    succeed(attempt);
  }

  @Override
  void deliver(@Nullable RpcException failure, boolean aborted) {
    commit();
    error = failure;
    state.end(failure);
    outbox.fail(failure != null ? failure : ENDED);
    if (failure == null) {
      ended.complete(null);
    } else {
      ended.completeExceptionally(failure);
    }
    if (failure != null && aborted) {
      inbox.fail(failure);
    } else {
      inbox.end();
    }
  }
}
