package dev.oneport.client.internal.call;

import dev.oneport.client.internal.cluster.Endpoint;
import dev.oneport.client.internal.transport.CallHead;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.OnwardFailure;
import dev.oneport.protocol.internal.outgoing.Outgoing;
import dev.oneport.protocol.internal.outgoing.OutgoingCall;
import dev.oneport.protocol.internal.text.Excerpt;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells of one call: in its error's text, in the statistics and to the pages. Confined. */
final class CallLog {
  private final Engine engine;
  private final Plan plan;
  private final long startNanos = System.nanoTime();
  private final List<Outgoing.Observer> observers = Outgoing.observersOfNewCall();
  private final List<OutgoingCall.Event> events =
      observers.isEmpty() ? List.of() : new ArrayList<>();

  CallLog(Engine engine, Plan plan) {
    this.engine = engine;
    this.plan = plan;
  }

  /** Adds to the timeline, if anybody is watching. */
  void note(Attempt attempt, String what) {
    if (!observers.isEmpty()) {
      String text = "Attempt " + attempt.number + " on " + attempt.server + ": " + what;
      events.add(new OutgoingCall.Event(System.nanoTime() - startNanos, text));
    }
  }

  /**
   * Returns the error for the user: which server, which attempt and why, then the other attempts.
   */
  RpcException explain(
      RpcException reason, @Nullable Attempt last, List<Attempt> all, String remark) {
    StringBuilder text = new StringBuilder(remark);
    for (Attempt other : all) {
      if (other != last) {
        text.append("; attempt ").append(other.number).append(" on ").append(other.server);
        text.append(": ")
            .append(other.failure == null ? "No reply" : Excerpt.of(other.failure.error().text()));
      }
    }
    return last == null
        ? explain(reason, null, 0, text.toString())
        : explain(reason, last.server.address(), last.number, text.toString());
  }

  /** Any thread. */
  RpcException explain(
      RpcException reason, @Nullable InetSocketAddress server, int attempt, String more) {
    String where =
        server == null
            ? engine.parts.targetText()
            : Endpoint.describe(server) + ", attempt " + attempt;
    return OnwardFailure.mark(
        reason, plan.head().method().getFullName() + " on " + where + ": " + reason.text() + more);
  }

  void end(@Nullable RpcException error, @Nullable Attempt last, long requestBytes) {
    long latency = System.nanoTime() - startNanos;
    if (error == null) {
      plan.stats().latency().record(latency / 1000);
    } else {
      plan.stats().errors().increment();
    }
    if (observers.isEmpty()) {
      return;
    }
    CallHead head = plan.head();
    OutgoingCall call =
        new OutgoingCall(
            head.method().getFullName(),
            engine.parts.wire().name(),
            last == null ? engine.parts.targetText() : last.server.toString(),
            Objects.requireNonNullElse(head.requestId(), ""),
            head.logId(),
            System.currentTimeMillis() - latency / 1_000_000,
            latency,
            requestBytes,
            last == null ? 0 : last.responseBytes,
            error,
            List.copyOf(events));
    observers.forEach(observer -> observer.onCall(call));
  }
}
