package dev.oneport.pages.internal.trace;

import dev.oneport.pages.internal.view.Addresses;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.protocol.internal.call.CallTracer;
import dev.oneport.protocol.internal.call.CurrentCall;
import dev.oneport.protocol.internal.call.ServerCall;
import dev.oneport.protocol.internal.outgoing.Outgoing;
import dev.oneport.protocol.internal.outgoing.OutgoingCall;
import dev.oneport.protocol.internal.text.Excerpt;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Follows a server's calls, and the process's outgoing ones, while it is on. Thread-safe. */
final class Tracer implements CallTracer, Outgoing.Observer {
  private final SpanStore store;

  Tracer(SpanStore store) {
    this.store = store;
  }

  @Override
  public @Nullable Trace begin(ServerCall call) {
    // The pages' own requests would fill the list of whoever watches it.
    boolean wanted = !call.target().isBuiltin() || call.target() == call.server().refusal();
    return wanted ? new ServerTrace(call) : null;
  }

  @Override
  public boolean wantsCall() {
    return true;
  }

  /** Also writes a call that a handler makes into the timeline of the handler's own. */
  @Override
  public Outgoing.Observer forCall() {
    if (!(CurrentCall.get() instanceof ServerCall call
        && call.trace() instanceof ServerTrace parent)) {
      return this;
    }
    long began = parent.elapsedNanos();
    return new Outgoing.Observer() {
      @Override
      public boolean wantsCall() {
        return true;
      }

      @Override
      public void onCall(OutgoingCall sub) {
        RpcException error = sub.error();
        parent.timeline.add(began, "Calling " + sub.method() + " at " + sub.server());
        parent.mark(sub.method() + (error == null ? " answered" : " failed: " + error.text()));
        Tracer.this.onCall(sub);
      }
    };
  }

  @Override
  public void onCall(OutgoingCall call) {
    RpcException error = call.error();
    SpanStore.Reason reason = store.reasonToKeep(error != null, call.latencyNanos(), false);
    if (reason == null) {
      return;
    }
    Timeline timeline = new Timeline();
    call.events().forEach(event -> timeline.add(event.nanos(), event.text()));
    store.add(
        reason,
        new Span(
            Span.traceIdOf(call.requestId()),
            ThreadLocalRandom.current().nextLong(),
            true,
            call.method(),
            call.protocol(),
            call.server(),
            Excerpt.of(call.requestId()),
            call.logId(),
            Instant.ofEpochMilli(call.startEpochMillis()),
            call.latencyNanos() / 1000,
            call.requestBytes(),
            call.responseBytes(),
            error == null ? 0 : error.brpcCode(),
            error == null ? "" : Excerpt.of(error.text()),
            timeline));
  }

  /** What is kept refers only to the timeline, and so keeps no call alive. */
  private final class ServerTrace implements Trace {
    private final ServerCall call;
    private final long startNanos = System.nanoTime();
    private final Timeline timeline = new Timeline();

    ServerTrace(ServerCall call) {
      this.call = call;
    }

    long elapsedNanos() {
      return System.nanoTime() - startNanos;
    }

    @Override
    public void mark(String event) {
      timeline.add(elapsedNanos(), event);
    }

    @Override
    public void end(@Nullable RpcException error, long latencyNanos) {
      SpanStore.Reason reason =
          store.reasonToKeep(error != null, latencyNanos, call.target().isStreaming());
      if (reason == null) {
        return;
      }
      if (call.isHttp()) {
        // Without the query, which may hold secrets.
        ServerHttpRequest http = call.httpRequest();
        timeline.append(0, http.method() + " " + http.path());
      }
      long elapsed = elapsedNanos();
      String requestId = call.requestId();
      store.add(
          reason,
          new Span(
              Span.traceIdOf(requestId),
              ThreadLocalRandom.current().nextLong(),
              false,
              call.method().fullName(),
              call.protocol(),
              Addresses.text(call.remoteAddress()),
              Excerpt.of(requestId),
              call.logId(),
              Instant.now().minusNanos(elapsed),
              elapsed / 1000,
              call.requestBytes(),
              call.responseBytes(),
              error == null ? 0 : error.brpcCode(),
              error == null ? "" : Excerpt.of(error.text()),
              timeline));
    }
  }
}
