package dev.oneport.grpcjava;

import com.google.protobuf.Message;
import dev.oneport.protocol.MessageReader;
import io.grpc.ServerCall.Listener;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Gives a listener as many requests as it has asked for. It reads one ahead, since the end of the
 * requests is delivered without being asked for. Confined to the call's {@link Callbacks}.
 */
final class Requests<Q> {
  private final HostedMethod<Q, ?> method;
  private final Callbacks callbacks;
  private final Consumer<Throwable> onFailure;

  private @Nullable Listener<Q> listener;
  private @Nullable MessageReader<Message> reader;
  private @Nullable Message held;
  private long demand;
  private boolean reading;

  Requests(HostedMethod<Q, ?> method, Callbacks callbacks, Consumer<Throwable> onFailure) {
    this.method = method;
    this.callbacks = callbacks;
    this.onFailure = onFailure;
  }

  /** Starts to deliver {@code first}, if any, and then what {@code rest} has, if any. */
  void start(Listener<Q> to, @Nullable Message first, @Nullable MessageReader<Message> rest) {
    listener = to;
    held = first;
    reader = rest;
    callbacks.runHere(this::deliver);
  }

  void request(int count) {
    demand += count;
    deliver();
  }

  void stop() {
    listener = null;
    held = null;
  }

  private void deliver() {
    Listener<Q> to = listener;
    Message message = held;
    if (to == null || reading || (message != null && demand == 0)) {
      return;
    }
    if (message != null) {
      held = null;
      demand--;
      to.onMessage(method.toRequest(message));
    }
    reading = true;
    if (reader == null) {
      onRead(null, null);
    } else {
      reader.readAsync().whenComplete(this::onRead);
    }
  }

  /** A read that succeeds completes on a handler's thread. */
  private void onRead(@Nullable Message message, @Nullable Throwable failure) {
    if (failure != null) {
      onFailure.accept(failure);
    } else {
      callbacks.runHere(() -> accept(message));
    }
  }

  private void accept(@Nullable Message message) {
    Listener<Q> to = listener;
    if (message != null) {
      reading = false;
      held = message;
      deliver();
    } else if (to != null) {
      stop();
      to.onHalfClose();
    }
  }
}
