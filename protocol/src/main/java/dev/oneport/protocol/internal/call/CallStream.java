package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.stream.Inbox;
import dev.oneport.protocol.internal.stream.Outbox;
import dev.oneport.protocol.internal.thread.IoLoop;
import dev.oneport.protocol.internal.thread.Stages;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.DefaultByteBufHolder;
import io.netty.util.ReferenceCountUtil;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;

/**
 * The messages of a streaming call, between the protocol on the loop and the handler on its thread.
 * Each side decodes and encodes for itself, and is slowed to the other's pace.
 */
public final class CallStream implements MessageStream<Message, Message> {
  /** A protocol's side of a stream. Methods run on the loop unless they say otherwise. */
  public interface Wire extends Outbox.Sink {
    /** On the reader's thread. Borrows {@code bytes}, which {@link #offer} was given. */
    Message decode(ByteBuf bytes, boolean compressed, Message prototype);

    /** On the writer's thread. Gives the bytes that {@link #write} will be given. */
    ByteBuf encode(Message message);

    /** On the writer's thread, at most once: makes the metadata ready. It may throw. */
    void encodeHead();

    /** Writes that head, ahead of the first message. */
    void sendHead();

    /** The handler has caught up, after {@link #offer} returned false. */
    void resumeReading();
  }

  private static final class Frame extends DefaultByteBufHolder {
    final boolean compressed;

    Frame(ByteBuf bytes, boolean compressed) {
      super(bytes);
      this.compressed = compressed;
    }
  }

  private final ServerCall call;
  private final Wire wire;
  private final Executor handlerThread;
  private final Inbox<Frame> inbox;
  private final Outbox outbox;
  private volatile boolean headEncoded;

  CallStream(ServerCall call, Wire wire, Executor handlerThread) {
    this.call = call;
    this.wire = wire;
    this.handlerThread = handlerThread;
    IoLoop loop = call.connection().loop();
    inbox = new Inbox<>(loop, call.server().budget(), wire::resumeReading);
    outbox = new Outbox(loop, wire);
  }

  /** On the loop: takes one received message. Returns false if the protocol should pause. */
  public boolean offer(ByteBuf bytes, boolean compressed) {
    try {
      return inbox.offer(new Frame(bytes, compressed), bytes.readableBytes());
    } catch (RpcException overBudget) {
      // The handler has started, so the error must not be one that invites a retry.
      call.abort(new RpcException(ErrorCode.RESOURCE_EXHAUSTED, overBudget.text()));
      return true;
    }
  }

  /** On the loop: the peer will send no more messages. */
  public void endInput() {
    inbox.end();
  }

  /** On the loop: the wire has room again. */
  public void onWritable() {
    outbox.drain();
  }

  @Override
  public @Nullable Message read() {
    return decode(inbox.await());
  }

  @Override
  public CompletionStage<@Nullable Message> readAsync() {
    CompletableFuture<@Nullable Message> message = new CompletableFuture<>();
    CompletableFuture<@Nullable Frame> next = inbox.take();
    if (next.isDone()) {
      next.whenComplete((frame, failure) -> deliver(frame, failure, message));
    } else {
      next.whenComplete((frame, failure) -> deliverLater(frame, failure, message));
    }
    return message;
  }

  private void deliverLater(
      @Nullable Frame frame,
      @Nullable Throwable failure,
      CompletableFuture<@Nullable Message> message) {
    try {
      handlerThread.execute(() -> deliver(frame, failure, message));
    } catch (RejectedExecutionException e) {
      ReferenceCountUtil.release(frame);
      message.completeExceptionally(Refusals.STEP_REFUSED);
    }
  }

  private void deliver(
      @Nullable Frame frame,
      @Nullable Throwable failure,
      CompletableFuture<@Nullable Message> message) {
    if (failure != null) {
      message.completeExceptionally(failure);
      return;
    }
    try {
      message.complete(decode(frame));
    } catch (RuntimeException | Error e) {
      message.completeExceptionally(e);
    }
  }

  private @Nullable Message decode(@Nullable Frame frame) {
    if (frame == null) {
      return null;
    }
    try {
      return wire.decode(frame.content(), frame.compressed, call.method().requestPrototype());
    } finally {
      frame.release();
    }
  }

  @Override
  public void write(Message message) {
    Stages.await(enqueue(message));
  }

  @Override
  public CompletionStage<Void> writeAsync(Message message) {
    try {
      return Stages.resumeOn(handlerThread, enqueue(message));
    } catch (RpcException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  private CompletableFuture<Void> enqueue(Message message) {
    Message checked = call.target.checkedResponse(requireNonNull(message, "message"));
    sendMetadata();
    return outbox.write(wire.encode(checked));
  }

  @Override
  public void sendMetadata() {
    if (!headEncoded) {
      wire.encodeHead();
      headEncoded = true;
      call.connection().loop().execute(this::sendHead);
    }
  }

  private void sendHead() {
    if (!call.isAnswered()) {
      wire.sendHead();
    }
  }

  /** On the loop: runs {@code then} once the handler's messages have been written. */
  void finish(Runnable then) {
    inbox.fail(Refusals.ENDED);
    outbox.close(then);
  }

  /** On the loop: drops what is queued, and fails reads and writes. */
  void fail(RpcException cause) {
    inbox.fail(cause);
    outbox.fail(cause);
  }
}
