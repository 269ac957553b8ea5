package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.limit.Limiter;
import dev.oneport.protocol.internal.service.ServerMethod;
import org.jspecify.annotations.Nullable;

/** Decides whether a call may run, in the same order on every protocol. Runs on the loop. */
final class Admission {
  private Admission() {}

  /** Returns why the connection cannot take the call that it has just counted, or null. */
  static @Nullable RpcException checkConnection(
      ServerConnection connection, ServerMethod method, boolean refusesWhileDraining) {
    Limits limits = connection.limits();
    if (connection.peer().isConfinedToPages() && !method.isBuiltin()) {
      return Refusals.NEEDS_TLS;
    }
    if (refusesWhileDraining && !method.isBuiltin() && connection.isDraining()) {
      return Refusals.STOPPING;
    }
    if (connection.openCalls() > connection.server().maxCallsPerConnection) {
      return Refusals.busy(
          limits, "The connection has too many calls running", Limit.MAX_CALLS_PER_CONNECTION);
    }
    return connection.isOvercrowded() ? Refusals.overcrowded(limits) : null;
  }

  /**
   * Takes the call's place in the server's and the method's limit, or returns why there is none.
   */
  static @Nullable RpcException acquire(ServerContext server, ServerMethod method) {
    Limiter ofServer = serverLimiter(server, method);
    if (ofServer != null && !ofServer.tryAcquire()) {
      return new RpcException(
          ErrorCode.OVERLOADED, "Reached server's max_concurrency=" + ofServer.limit());
    }
    Limiter ofMethod = method.limiter();
    if (ofMethod != null && !ofMethod.tryAcquire()) {
      if (ofServer != null) {
        ofServer.release();
      }
      return new RpcException(
          ErrorCode.OVERLOADED, "Reached " + method + "'s max_concurrency=" + ofMethod.limit());
    }
    method.stats().concurrency().increment();
    return null;
  }

  /** Lets adaptive limits learn from a call that they admitted. */
  static void sample(
      ServerContext server, ServerMethod method, long now, long latencyNanos, boolean succeeded) {
    if (method.isStreaming()) {
      return; // How long a stream lasts says nothing of the load.
    }
    Limiter ofServer = serverLimiter(server, method);
    if (ofServer != null) {
      ofServer.sample(now, latencyNanos, succeeded);
    }
    Limiter ofMethod = method.limiter();
    if (ofMethod != null) {
      ofMethod.sample(now, latencyNanos, succeeded);
    }
  }

  static void release(ServerContext server, ServerMethod method) {
    Limiter ofServer = serverLimiter(server, method);
    if (ofServer != null) {
      ofServer.release();
    }
    Limiter ofMethod = method.limiter();
    if (ofMethod != null) {
      ofMethod.release();
    }
    method.stats().concurrency().decrement();
  }

  private static @Nullable Limiter serverLimiter(ServerContext server, ServerMethod method) {
    return method.isBuiltin() ? null : server.limiter();
  }
}
