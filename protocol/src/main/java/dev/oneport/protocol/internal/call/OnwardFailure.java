package dev.oneport.protocol.internal.call;

import com.google.protobuf.Any;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The cause of every failure that a channel reports. By it the server knows that a refusal was
 * given to the handler and not by it: the handler has run, so its own caller must not be told to
 * retry.
 */
public final class OnwardFailure extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int MAX_CAUSES = 16;

  /** What brpc's clients retry. This project's retry some of them. */
  private static final Set<Integer> RETRIED_CODES =
      Set.of(2, 32, 61, 104, 110, 111, 112, 1009, 1011, 1014, 1017, 2003, 2004);

  private OnwardFailure(RpcException reason) {
    super(reason.text(), reason.getCause(), false, false);
  }

  /** Returns {@code reason} with another text, marked as the failure of an outgoing call. */
  public static RpcException mark(RpcException reason, String text) {
    return copy(reason, reason.code(), reason.brpcCode(), text, new OnwardFailure(reason));
  }

  /** As above, with its own text. */
  public static RpcException mark(RpcException reason) {
    return mark(reason, reason.text());
  }

  /** Returns what the caller is told of a failure that a handler or a filter ended with. */
  static RpcException asSeenByCaller(RpcException failure) {
    if (!RETRIED_CODES.contains(failure.brpcCode()) || !isMarked(failure)) {
      return failure;
    }
    ErrorCode code = failure.code().isRefusal() ? ErrorCode.UNAVAILABLE : failure.code();
    return copy(failure, code, ErrorCode.UNAVAILABLE.brpcCode(), failure.text(), failure);
  }

  private static boolean isMarked(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .limit(MAX_CAUSES)
        .anyMatch(OnwardFailure.class::isInstance);
  }

  private static RpcException copy(
      RpcException model, ErrorCode code, int brpcCode, String text, Throwable cause) {
    RpcException copy =
        new RpcException(code, text)
            .withBrpcCode(brpcCode)
            .withHttpStatus(model.httpStatus())
            .withCause(cause);
    for (Any detail : model.details()) {
      copy = copy.withDetail(detail);
    }
    return copy;
  }
}
