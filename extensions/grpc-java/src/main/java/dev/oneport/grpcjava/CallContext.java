package dev.oneport.grpcjava;

import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import io.grpc.Context;
import java.time.Duration;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** Makes the {@link Context} of a call. */
final class CallContext {
  static final Context.Key<Controller> CONTROLLER = Context.key("oneport-controller");

  /**
   * Runs nothing and has no thread. The server times each deadline itself, and a second timer would
   * only race with its own.
   */
  private static final ScheduledExecutorService NEVER =
      new ScheduledThreadPoolExecutor(0, new ThreadPoolExecutor.DiscardPolicy());

  static {
    NEVER.shutdown();
  }

  private CallContext() {}

  /** The caller must cancel it. It keeps the values that filters have made current. */
  static Context.CancellableContext of(Controller controller) {
    Context base = Context.current().fork().withValue(CONTROLLER, controller);
    Duration left = controller.timeLeft();
    return left == null
        ? base.withCancellation()
        : base.withDeadlineAfter(left.toNanos(), TimeUnit.NANOSECONDS, NEVER);
  }

  /** Returns the cause in the form that {@code Contexts.statusFromCancelled} reads. */
  static Throwable causeOf(RpcException failure) {
    return failure.code() == ErrorCode.DEADLINE_EXCEEDED
        ? new TimeoutException(failure.text())
        : io.grpc.Status.CANCELLED.withDescription(failure.text()).asRuntimeException();
  }
}
