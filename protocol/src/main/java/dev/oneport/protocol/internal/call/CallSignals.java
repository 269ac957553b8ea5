package dev.oneport.protocol.internal.call;

import com.google.protobuf.RpcCallback;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.RpcException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What can happen to a call from outside while its handler runs. Safe from any thread. */
public abstract class CallSignals implements Controller {
  private final ServerConnection connection;
  private volatile @Nullable CallExtras extras;
  private volatile @Nullable RpcException cancellation;

  // Set on the loop before the handler starts.
  boolean hasDeadline;
  long deadlineNanos;

  CallSignals(ServerConnection connection) {
    this.connection = connection;
  }

  public final ServerConnection connection() {
    return connection;
  }

  public final ServerContext server() {
    return connection.server();
  }

  @Override
  public final @Nullable Duration timeLeft() {
    return hasDeadline ? Duration.ofNanos(Math.max(deadlineNanos - System.nanoTime(), 0)) : null;
  }

  @Override
  public final boolean isCanceled() {
    return cancellation != null || (hasDeadline && deadlineNanos - System.nanoTime() <= 0);
  }

  /** Returns why the call was given up, or null. Any thread. */
  public final @Nullable RpcException cancellation() {
    return cancellation;
  }

  @Override
  public final Runnable onCancel(Runnable action) {
    Signal signal = extras().cancelled;
    if (cancellation != null) {
      signal.fire();
    }
    return signal.add(action);
  }

  @Override
  public final void notifyOnCancel(RpcCallback<@Nullable Object> callback) {
    Signal signal = extras().over; // Protobuf's contract: once, at the end if never cancelled.
    if (cancellation != null) {
      signal.fire();
    }
    signal.add(() -> callback.run(null));
  }

  @Override
  public final void onDrain(Runnable action) {
    Signal signal = extras().draining;
    if (server().phase() == ServerContext.Phase.DRAINING) {
      signal.fire();
    }
    signal.add(action);
  }

  @Override
  public final void reset() {
    throw new UnsupportedOperationException("Only a client's controller can be reset");
  }

  @Override
  public final void startCancel() {
    throw new UnsupportedOperationException("Only a client can cancel; use setFailed");
  }

  final void cancel(RpcException cause) {
    cancellation = cause;
    CallExtras own = extras;
    if (own != null) {
      own.cancelled.fire();
      own.over.fire();
    }
  }

  final void announceDrain() {
    CallExtras own = extras;
    if (own != null) {
      own.draining.fire();
    }
  }

  final CallExtras extras() {
    CallExtras own = extras;
    return own != null ? own : createExtras();
  }

  private synchronized CallExtras createExtras() {
    CallExtras own = extras;
    if (own == null) {
      own = new CallExtras(connection.loop());
      extras = own;
    }
    return own;
  }

  final @Nullable CallExtras extrasIfAny() {
    return extras;
  }
}
