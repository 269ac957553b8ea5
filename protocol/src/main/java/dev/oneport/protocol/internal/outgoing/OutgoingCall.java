package dev.oneport.protocol.internal.outgoing;

import dev.oneport.protocol.RpcException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A finished call of a channel, with all its attempts.
 *
 * @param method the method's full name
 * @param server the address of the last attempt, or the target if there was none
 * @param requestId empty if the call had none
 * @param error null on success
 * @param events what happened to each attempt, in order
 */
public record OutgoingCall(
    String method,
    String protocol,
    String server,
    String requestId,
    long logId,
    long startEpochMillis,
    long latencyNanos,
    long requestBytes,
    long responseBytes,
    @Nullable RpcException error,
    List<Event> events) {

  /** A line of the timeline, with its time since the call's start. */
  public record Event(long nanos, String text) {}
}
