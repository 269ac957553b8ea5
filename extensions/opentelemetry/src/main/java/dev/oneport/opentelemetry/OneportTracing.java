package dev.oneport.opentelemetry;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Message;
import dev.oneport.client.ClientController;
import dev.oneport.client.ClientFilter;
import dev.oneport.client.ClientStream;
import dev.oneport.client.ClientStreamFilter;
import dev.oneport.protocol.AttributeKey;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.protocol.ServerStreamFilter;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import io.opentelemetry.context.propagation.TextMapPropagator;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Filters that give each call a span, and carry its context in the call's metadata on every
 * protocol. Add them before other filters, so that those run inside the span. Thread-safe.
 *
 * <pre>{@code
 * OneportTracing tracing = OneportTracing.of(openTelemetry);
 * Server.builder().filter(tracing.serverFilter()).streamFilter(tracing.serverStreamFilter());
 * Channel.builder().filter(tracing.clientFilter()).streamFilter(tracing.clientStreamFilter());
 * }</pre>
 */
public final class OneportTracing {
  private static final AttributeKey<Context> CONTEXT = new AttributeKey<>("opentelemetry");

  private final Tracer tracer;
  private final TextMapPropagator propagator;

  private OneportTracing(OpenTelemetry telemetry) {
    tracer = telemetry.getTracer("dev.oneport");
    TextMapPropagator given = telemetry.getPropagators().getTextMapPropagator();
    propagator = given.fields().isEmpty() ? W3CTraceContextPropagator.getInstance() : given;
  }

  /** Uses that instance's tracer and propagators, or W3C trace context if it has none. */
  public static OneportTracing of(OpenTelemetry telemetry) {
    return new OneportTracing(telemetry);
  }

  /**
   * Returns the context that holds an incoming call's span, for code on another thread than the
   * filter's. It is the root context if the call is not traced.
   */
  public static Context contextOf(Controller incoming) {
    return Objects.requireNonNullElse(incoming.attribute(CONTEXT), Context.root());
  }

  /** Returns the filter for a server's unary calls. */
  public ServerFilter serverFilter() {
    return (controller, request, next) -> serve(controller, () -> next.call(request));
  }

  /** Returns the filter for a server's streams. */
  public ServerStreamFilter serverStreamFilter() {
    return (controller, stream, next) -> serve(controller, () -> next.call(stream));
  }

  /** Returns the filter for a channel's unary calls. One span covers all attempts. */
  public ClientFilter clientFilter() {
    return (controller, request, next) -> {
      CallSpan call = startClient(controller);
      return within(call, () -> next.call(request))
          .whenComplete((response, thrown) -> endClient(call, controller, thrown));
    };
  }

  /** Returns the filter for a channel's streams. */
  public ClientStreamFilter clientStreamFilter() {
    return (controller, next) -> {
      CallSpan call = startClient(controller);
      ClientStream<Message, Message> stream = within(call, next::open);
      stream.whenEnded().whenComplete((done, thrown) -> endClient(call, controller, thrown));
      return stream;
    };
  }

  private <T> CompletionStage<T> serve(Controller controller, Supplier<CompletionStage<T>> rest) {
    // From the root, so that nothing left on this thread becomes the parent of a stranger's call.
    Context parent =
        propagator.extract(Context.root(), controller.requestMetadata(), MetadataCarrier.INSTANCE);
    RpcMethod method = controller.method();
    CallSpan call =
        new CallSpan(
            tracer,
            parent,
            SpanKind.SERVER,
            controller.protocol(),
            method.serviceName(),
            method.name());
    call.setPeer(controller.remoteAddress());
    controller.setAttribute(CONTEXT, call.context);
    // The caller has its answer by then, and the handler may never end.
    Runnable withdraw = controller.onCancel(() -> call.end(cancellation(controller)));
    return within(call, rest)
        .whenComplete(
            (result, thrown) -> {
              withdraw.run();
              call.end(controller.isCanceled() ? cancellation(controller) : thrown);
            });
  }

  private static RpcException cancellation(Controller controller) {
    return Duration.ZERO.equals(controller.timeLeft())
        ? new RpcException(ErrorCode.DEADLINE_EXCEEDED, "The deadline passed")
        : new RpcException(ErrorCode.CANCELLED, "The call was given up");
  }

  private CallSpan startClient(ClientController controller) {
    MethodDescriptor method = controller.method();
    CallSpan call =
        new CallSpan(
            tracer,
            parentOf(controller),
            SpanKind.CLIENT,
            controller.protocol(),
            method.getService().getFullName(),
            method.getName());
    propagator
        .fields()
        .forEach(controller.requestMetadata()::remove); // It may have been used before.
    propagator.inject(call.context, controller.requestMetadata(), MetadataCarrier.INSTANCE);
    return call;
  }

  /** The thread's span if it has one, and otherwise that of the incoming call. */
  private static Context parentOf(ClientController controller) {
    Context current = Context.current();
    Controller incoming = controller.parent();
    Context inherited = incoming == null ? null : incoming.attribute(CONTEXT);
    return inherited == null || Span.fromContext(current).getSpanContext().isValid()
        ? current
        : inherited;
  }

  private static void endClient(
      CallSpan call, ClientController controller, @Nullable Throwable thrown) {
    call.setPeer(controller.remoteAddress());
    call.span.setAttribute("oneport.attempts", controller.attempts());
    call.end(thrown);
  }

  @SuppressWarnings("try") // A scope does its work by being closed.
  private static <T> T within(CallSpan call, Supplier<T> rest) {
    try (Scope current = call.context.makeCurrent()) {
      return rest.get();
    } catch (RuntimeException e) {
      call.end(e);
      throw e;
    }
  }
}
