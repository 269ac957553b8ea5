package dev.oneport.grpcjava;

import com.google.protobuf.Message;
import dev.oneport.protocol.MessageWriter;
import dev.oneport.protocol.internal.thread.IoThread;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The outgoing messages of a stream. grpc-java buffers without bound for a service that ignores
 * {@code isReady}; this buffers a little, and then makes the sender wait. One sender at a time.
 */
final class Responses {
  private static final int BUFFERED_BYTES = 1 << 20;

  /** What a message costs beyond its bytes, so that empty ones are bounded too. */
  private static final int MESSAGE_BYTES = 256;

  private final MessageWriter<Message> writer;
  private final Runnable onReady;
  private final Consumer<Throwable> onFailure;

  /** The cost of the messages for which the peer has had no room yet. */
  private final AtomicLong backlog = new AtomicLong();

  Responses(MessageWriter<Message> writer, Runnable onReady, Consumer<Throwable> onFailure) {
    this.writer = writer;
    this.onReady = onReady;
    this.onFailure = onFailure;
  }

  /** Any thread. */
  boolean isReady() {
    return backlog.get() == 0;
  }

  /** Reports a failure instead of throwing it, as grpc-java does. */
  void send(Message message) {
    try {
      if (backlog.get() > BUFFERED_BYTES && !(Thread.currentThread() instanceof IoThread)) {
        writer.write(message);
        return;
      }
      CompletableFuture<Void> room = writer.writeAsync(message).toCompletableFuture();
      if (!room.isDone() || room.isCompletedExceptionally()) {
        long cost = (long) message.getSerializedSize() + MESSAGE_BYTES;
        backlog.addAndGet(cost);
        room.whenComplete((done, failure) -> onRoom(cost, failure));
      }
    } catch (RuntimeException e) {
      onFailure.accept(e);
    }
  }

  private void onRoom(long cost, @Nullable Throwable failure) {
    if (failure != null) {
      onFailure.accept(failure);
    } else if (backlog.addAndGet(-cost) == 0) {
      onReady.run();
    }
  }
}
