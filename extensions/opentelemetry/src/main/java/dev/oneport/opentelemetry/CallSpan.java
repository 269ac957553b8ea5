package dev.oneport.opentelemetry;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.thread.Stages;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** The span of one call, on either side. Thread-safe; the first end counts. */
final class CallSpan {
  /** The gRPC statuses that are a server's own fault. The others are the caller's. */
  private static final Set<Integer> SERVER_FAULTS = Set.of(2, 4, 12, 13, 14, 15);

  final Span span;
  final Context context;

  private final SpanKind kind;
  private final String system;
  private final AtomicBoolean ended = new AtomicBoolean();

  CallSpan(
      Tracer tracer,
      Context parent,
      SpanKind kind,
      String protocol,
      String service,
      String method) {
    this.kind = kind;
    system = protocol.equals("h2") || protocol.equals("h2c") ? "http" : protocol;
    span =
        tracer
            .spanBuilder(service + "/" + method)
            .setParent(parent)
            .setSpanKind(kind)
            .setAttribute("rpc.system", system)
            .setAttribute("rpc.service", service)
            .setAttribute("rpc.method", method)
            .startSpan();
    context = parent.with(span);
  }

  void setPeer(@Nullable SocketAddress peer) {
    if (peer instanceof InetSocketAddress address && !address.isUnresolved()) {
      span.setAttribute("network.peer.address", address.getAddress().getHostAddress());
      span.setAttribute("network.peer.port", address.getPort());
    }
  }

  /** {@code thrown} is null after a success. */
  void end(@Nullable Throwable thrown) {
    if (ended.getAndSet(true)) {
      return;
    }
    RpcException failure = thrown == null ? null : toFailure(Stages.unwrap(thrown));
    if (system.equals("grpc")) {
      span.setAttribute("rpc.grpc.status_code", failure == null ? 0 : failure.code().grpcStatus());
    }
    if (failure != null) {
      span.setAttribute("oneport.error_code", failure.brpcCode());
      span.setAttribute("error.type", failure.code().name());
      if (kind == SpanKind.CLIENT || SERVER_FAULTS.contains(failure.code().grpcStatus())) {
        span.setStatus(StatusCode.ERROR, failure.text());
      }
    }
    span.end();
  }

  private static RpcException toFailure(Throwable cause) {
    return cause instanceof RpcException failure
        ? failure
        : new RpcException(ErrorCode.INTERNAL, cause.getClass().getName());
  }
}
