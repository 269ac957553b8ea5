package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Any;
import com.google.protobuf.Message;
import dev.oneport.protocol.internal.option.Checks;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A failed call, on any protocol. A handler or filter throws it to fail on purpose; its text and
 * details go to the peer, and its cause does not. Immutable, and without a stack trace, so that
 * refusing a call is cheap.
 */
public final class RpcException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ErrorCode code;
  private final int brpcCode;
  private final int httpStatus;

  @SuppressWarnings("serial") // Generated messages are serializable.
  private final Message[] details;

  /** Creates a failure with the numbers of one row of the error table. */
  public RpcException(ErrorCode code, String text) {
    this(code, text, code.brpcCode(), code.httpStatus(), new Message[0], null);
  }

  private RpcException(
      ErrorCode code,
      String text,
      int brpcCode,
      int httpStatus,
      Message[] details,
      @Nullable Throwable cause) {
    super(requireNonNull(text, "text"), cause, false, false);
    this.code = code;
    this.brpcCode = brpcCode;
    this.httpStatus = httpStatus;
    this.details = details;
  }

  /**
   * Creates a failure from a brpc code, which picks its row; not zero. For a business code, which
   * must not pick one, use {@link #withBrpcCode}.
   */
  public static RpcException ofBrpcCode(int brpcCode, String text) {
    return new RpcException(ErrorCode.ofBrpcCode(brpcCode), text).withBrpcCode(brpcCode);
  }

  /** Returns a copy that has another brpc or business code, and the same statuses. */
  public RpcException withBrpcCode(int brpcCode) {
    if (brpcCode == 0) {
      throw new IllegalArgumentException("An error's code must not be 0, which means success");
    }
    return new RpcException(code, text(), brpcCode, httpStatus, details, getCause());
  }

  /** Returns a copy that has another HTTP status, from 200 to 599. */
  public RpcException withHttpStatus(int status) {
    return new RpcException(code, text(), brpcCode, Checks.httpStatus(status), details, getCause());
  }

  /** Returns a copy with one more rich detail, such as a {@code google.rpc.BadRequest}. */
  public RpcException withDetail(Message detail) {
    Message[] more = Arrays.copyOf(details, details.length + 1);
    more[details.length] = requireNonNull(detail, "detail");
    return new RpcException(code, text(), brpcCode, httpStatus, more, getCause());
  }

  /** Returns a copy with a cause, which stays in this process. */
  public RpcException withCause(Throwable cause) {
    return new RpcException(code, text(), brpcCode, httpStatus, details, cause);
  }

  /** Returns the kind of failure, which also gives the gRPC status. */
  public ErrorCode code() {
    return code;
  }

  /** Returns the brpc or business code. */
  public int brpcCode() {
    return brpcCode;
  }

  /** Returns the HTTP status. */
  public int httpStatus() {
    return httpStatus;
  }

  /** Returns the text for the peer. */
  public String text() {
    return requireNonNull(getMessage());
  }

  /** Returns the rich details. */
  public List<Any> details() {
    return Arrays.stream(details)
        .map(detail -> detail instanceof Any packed ? packed : Any.pack(detail))
        .toList();
  }

  /** Other packages get here through {@code Access}, which finds this method by name. */
  Message[] givenDetails() {
    return details.clone();
  }

  @Override
  @SuppressWarnings("OverrideThrowableToString") // The message stays the bare text for the peer.
  public String toString() {
    return "RpcException: " + code + " [E" + brpcCode + "] " + text();
  }
}
