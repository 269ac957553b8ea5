package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.RpcException;
import org.jspecify.annotations.Nullable;

/** Watches calls for {@code /rpcz}. */
public interface CallTracer {
  /** On the loop, once the call's method is known. Returns null to leave the call untraced. */
  @Nullable Trace begin(ServerCall call);

  /** The timeline of one call. */
  interface Trace {
    /** Notes a step or an annotation. Any thread, also after the end. */
    void mark(String event);

    /** On the loop, once the call has been answered or abandoned. */
    void end(@Nullable RpcException error, long latencyNanos);
  }
}
