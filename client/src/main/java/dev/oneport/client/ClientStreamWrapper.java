package dev.oneport.client;

import com.google.protobuf.Message;
import dev.oneport.protocol.StreamWrapper;
import java.util.concurrent.CompletionStage;

/**
 * A stream that shows its events to a {@link ClientStreamFilter}. Override the hooks that you need,
 * {@link #onSend} and {@link #onReceive} among them; they run on the thread that reads or writes.
 */
public abstract class ClientStreamWrapper extends StreamWrapper
    implements ClientStream<Message, Message> {
  private final ClientStream<Message, Message> inner;

  /** Wraps the stream that {@code next} opened. */
  protected ClientStreamWrapper(ClientStream<Message, Message> inner) {
    super(inner);
    this.inner = inner;
  }

  /** Sees that the caller will send no more. */
  protected void onCloseSend() {}

  @Override
  public final void closeSend() {
    onCloseSend();
    inner.closeSend();
  }

  @Override
  public final CompletionStage<Void> whenEnded() {
    return inner.whenEnded();
  }

  @Override
  public final void close() {
    inner.close();
  }
}
