package dev.oneport.client.internal.transport;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import org.jspecify.annotations.Nullable;

/** Why an attempt failed, and what that says about trying again. */
public record Failure(Kind kind, RpcException error) {
  /** How far the call got. */
  public enum Kind {
    /** It never left this process. */
    UNSENT,
    /** The server is leaving, and did not run it. */
    DRAINING,
    /** A limit of the server's refused it before it ran. */
    REFUSED,
    /** The connection was lost, and the call may have run. */
    BROKEN,
    /** Another attempt is not called for. */
    FINAL
  }

  /** brpc's EFAILEDSOCKET. */
  private static final int FAILED_SOCKET = 1009;

  /** Returns a failure of the connection. */
  public static Failure ofConnection(Kind kind, String text, @Nullable Throwable cause) {
    RpcException error = new RpcException(ErrorCode.UNAVAILABLE, text).withBrpcCode(FAILED_SOCKET);
    return new Failure(kind, cause == null ? error : error.withCause(cause));
  }

  /** Returns the failure for an error that the server sent. */
  public static Failure ofServer(RpcException error) {
    ErrorCode code = error.code();
    return new Failure(
        code == ErrorCode.STOPPING ? Kind.DRAINING : code.isRefusal() ? Kind.REFUSED : Kind.FINAL,
        error);
  }

  /** Returns the failure for a reply that breaks the protocol. */
  public static Failure ofBadReply(String reason) {
    return new Failure(
        Kind.FINAL, new RpcException(ErrorCode.BAD_RESPONSE, "The reply is malformed: " + reason));
  }

  /** As above, for what a decoder has thrown. The decoders are the server's, and blame requests. */
  public static Failure ofBadReply(RpcException thrown) {
    if (thrown.code() != ErrorCode.TOO_LARGE) {
      return ofBadReply(thrown.text());
    }
    return new Failure(
        Kind.FINAL,
        new RpcException(ErrorCode.RESOURCE_EXHAUSTED, "The reply is too large: " + thrown.text())
            .withBrpcCode(ErrorCode.BAD_RESPONSE.brpcCode()));
  }
}
