package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A stream that shows each message to a {@link ServerStreamFilter}. Override the hooks that you
 * need; they run on the thread that reads or writes, and may throw {@link RpcException}.
 */
public abstract class StreamWrapper implements MessageStream<Message, Message> {
  private final MessageStream<Message, Message> inner;

  /** Wraps the stream that the filter was given. */
  protected StreamWrapper(MessageStream<Message, Message> inner) {
    this.inner = requireNonNull(inner, "inner");
  }

  /** Sees a received message, and returns it or its replacement. */
  protected Message onReceive(Message message) {
    return message;
  }

  /** Sees that the peer will send no more. */
  protected void onEndOfMessages() {}

  /** Sees a message about to be sent, and returns it or its replacement. */
  protected Message onSend(Message message) {
    return message;
  }

  @Override
  public final @Nullable Message read() {
    return received(inner.read());
  }

  @Override
  public final CompletionStage<@Nullable Message> readAsync() {
    return inner.readAsync().thenApply(this::received);
  }

  @Override
  public final void write(Message message) {
    inner.write(onSend(message));
  }

  @Override
  public final CompletionStage<Void> writeAsync(Message message) {
    try {
      return inner.writeAsync(onSend(message));
    } catch (RpcException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public final void sendMetadata() {
    inner.sendMetadata();
  }

  private @Nullable Message received(@Nullable Message message) {
    if (message == null) {
      onEndOfMessages();
      return null;
    }
    return onReceive(message);
  }
}
