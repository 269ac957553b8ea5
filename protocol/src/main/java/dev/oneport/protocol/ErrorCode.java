package dev.oneport.protocol;

/** The error table: a row per kind of failure, and a column per wire. */
public enum ErrorCode {
  /** The caller gave up or went away. */
  CANCELLED(1, 125, 499),
  /** A failure of no known kind. */
  UNKNOWN(2, 2001, 500),
  /** An argument is wrong, whatever the state of the system. */
  INVALID_ARGUMENT(3, 22, 400),
  /** The deadline passed. The call may have had its effect. */
  DEADLINE_EXCEEDED(4, 1008, 504),
  /** The thing asked for does not exist. */
  NOT_FOUND(5, 2001, 404),
  /** The thing to create exists. */
  ALREADY_EXISTS(6, 17, 409),
  /** The caller is known and not allowed. */
  PERMISSION_DENIED(7, 1, 403),
  /** A quota is used up. */
  RESOURCE_EXHAUSTED(8, 2004, 429),
  /** The system is not in the state that the call needs. */
  FAILED_PRECONDITION(9, 2001, 400),
  /** The call lost to a concurrent one. */
  ABORTED(10, 2001, 409),
  /** An argument is past the valid range. */
  OUT_OF_RANGE(11, 2001, 400),
  /** The method exists and has no handler, or cannot be served on this protocol. */
  UNIMPLEMENTED(12, 1002, 501),
  /** A fault in the server. */
  INTERNAL(13, 2001, 500),
  /** The service is out of reach for now. */
  UNAVAILABLE(14, 2001, 503),
  /** Data is lost or corrupt. */
  DATA_LOSS(15, 2001, 500),
  /** Credentials are missing or wrong. */
  UNAUTHENTICATED(16, 1004, 401),
  /** No such service. */
  NO_SERVICE(12, 1001, 404),
  /** No such method or route. */
  NO_METHOD(12, 1002, 404),
  /** The request does not decode. */
  BAD_REQUEST(3, 1003, 400),
  /** A message is over its size limit. */
  TOO_LARGE(8, 1003, 413),
  /** The request's compression or content type is not supported. */
  UNSUPPORTED_ENCODING(12, 1003, 415),
  /** The response does not encode or decode. */
  BAD_RESPONSE(13, 2002, 500),
  /** The server is draining, and did not run the call. */
  STOPPING(14, 2003, 503),
  /** A concurrency or memory limit refused the call before it ran. */
  OVERLOADED(8, 2004, 503),
  /** The peer has left too many replies unread. */
  OVERCROWDED(8, 1011, 503);

  private final int grpcStatus;
  private final int brpcCode;
  private final int httpStatus;

  ErrorCode(int grpcStatus, int brpcCode, int httpStatus) {
    this.grpcStatus = grpcStatus;
    this.brpcCode = brpcCode;
    this.httpStatus = httpStatus;
  }

  /** Returns the row of a gRPC status from 1 to 16, and {@link #UNKNOWN} for other numbers. */
  public static ErrorCode ofGrpcStatus(int status) {
    for (ErrorCode code : values()) {
      if (code.grpcStatus == status) {
        return code;
      }
    }
    return UNKNOWN;
  }

  /** Returns the row of a brpc code, and {@link #INTERNAL} for codes that have none. */
  public static ErrorCode ofBrpcCode(int brpcCode) {
    return switch (brpcCode) {
      case 1 -> PERMISSION_DENIED;
      case 17 -> ALREADY_EXISTS;
      case 22 -> INVALID_ARGUMENT;
      case 110, 1008 -> DEADLINE_EXCEEDED;
      case 125 -> CANCELLED;
      case 1001 -> NO_SERVICE;
      case 1002 -> NO_METHOD;
      case 1003 -> BAD_REQUEST;
      case 1004 -> UNAUTHENTICATED;
      case 1011 -> OVERCROWDED;
      case 2002 -> BAD_RESPONSE;
      case 2003 -> STOPPING;
      case 2004 -> OVERLOADED;
      default -> INTERNAL;
    };
  }

  /**
   * Returns whether it says that the call did not run, so that a channel may try another server.
   */
  public boolean isRefusal() {
    return this == STOPPING || this == OVERLOADED || this == OVERCROWDED;
  }

  /** Returns the number that gRPC sends in {@code grpc-status}. */
  public int grpcStatus() {
    return grpcStatus;
  }

  /** Returns the number that baidu_std sends, and HTTP in {@code x-bd-error-code}. */
  public int brpcCode() {
    return brpcCode;
  }

  /** Returns the HTTP status. */
  public int httpStatus() {
    return httpStatus;
  }
}
