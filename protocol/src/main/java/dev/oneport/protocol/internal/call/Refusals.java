package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.service.ServerMethod;

/** The errors with which the server turns calls down, worded once for all protocols. */
public final class Refusals {
  static final RpcException STOPPING = new RpcException(ErrorCode.STOPPING, "Server is stopping");
  static final RpcException DEADLINE =
      new RpcException(ErrorCode.DEADLINE_EXCEEDED, "The deadline passed");
  static final RpcException ENDED = new RpcException(ErrorCode.CANCELLED, "The call has ended");
  static final RpcException UNAUTHENTICATED =
      new RpcException(ErrorCode.UNAUTHENTICATED, "Fail to authenticate");
  static final RpcException NEEDS_TLS =
      new RpcException(ErrorCode.PERMISSION_DENIED, "Without TLS, this port serves only the pages");
  static final RpcException EXECUTOR_FULL =
      new RpcException(ErrorCode.OVERLOADED, "The server's executor refused the call");

  static final RpcException STEP_REFUSED =
      new RpcException(ErrorCode.RESOURCE_EXHAUSTED, EXECUTOR_FULL.text());

  private Refusals() {}

  /** Users' code has thrown, and the log has the detail under that id. */
  public static RpcException internal(String requestId) {
    return new RpcException(
        ErrorCode.INTERNAL,
        "Internal error; the server's log has it under request id " + requestId);
  }

  /** A body or message has, or announces, at least {@code bytes}. */
  public static RpcException tooLarge(Limits limits, long bytes) {
    return new RpcException(
        ErrorCode.TOO_LARGE,
        "A body of "
            + bytes
            + " bytes is above "
            + limits.describe(Limit.MAX_BODY_BYTES)
            + "; send less or raise that setting");
  }

  static RpcException busy(Limits limits, String what, Limit limit) {
    return new RpcException(
        ErrorCode.OVERLOADED,
        what + ", at " + limits.describe(limit) + "; try again or raise that setting");
  }

  static RpcException overcrowded(Limits limits) {
    return new RpcException(
        ErrorCode.OVERCROWDED,
        "The connection is overcrowded: unread replies are above "
            + limits.describe(Limit.MAX_UNSENT_BYTES));
  }

  /** The call has run, so the error must not be one that invites a retry. */
  static RpcException replyDropped(Limits limits) {
    return new RpcException(ErrorCode.UNAVAILABLE, overcrowded(limits).text());
  }

  static RpcException needsStreams(ServerMethod method, String protocol) {
    return new RpcException(
        ErrorCode.UNIMPLEMENTED,
        method + " is a streaming method, which " + protocol + " cannot carry; call it over gRPC");
  }
}
