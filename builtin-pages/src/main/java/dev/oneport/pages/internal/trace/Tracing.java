package dev.oneport.pages.internal.trace;

import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.outgoing.Outgoing;
import org.jspecify.annotations.Nullable;

/**
 * Puts a tracer into a server while {@code enable_rpcz} is on, so that calls pay nothing while it
 * is off. Thread-safe.
 */
public final class Tracing implements AutoCloseable {
  private final ServerContext server;
  private final SpanStore store = new SpanStore();
  private final Runnable stopListening;

  // Guarded by this.
  private @Nullable Runnable stopObserving;
  private boolean closed;

  /** Never traces unless there is a page on which the calls are {@code shown}. */
  public Tracing(ServerContext server, boolean shown) {
    this.server = server;
    closed = !shown;
    stopListening = TraceFlags.ENABLED.onChange(this::follow);
    follow();
  }

  public SpanStore store() {
    return store;
  }

  private synchronized void follow() {
    boolean wanted = !closed && TraceFlags.ENABLED.get();
    if (wanted && stopObserving == null) {
      Tracer tracer = new Tracer(store);
      server.setTracer(tracer);
      stopObserving = Outgoing.observe(tracer);
    } else if (!wanted && stopObserving != null) {
      server.setTracer(null);
      stopObserving.run();
      stopObserving = null;
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    stopListening.run();
    follow();
  }
}
