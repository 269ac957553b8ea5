package dev.oneport.http.internal.grpc;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.util.AsciiString;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The value of {@code grpc-timeout}: a number and a letter for its unit. */
public final class GrpcTimeout {
  /** In the order of {@link TimeUnit}, from nanoseconds to hours. */
  private static final String LETTERS = "numSMH";

  private static final List<TimeUnit> UNITS = List.of(TimeUnit.values());
  private static final long MAX_WRITTEN = 99_999_999;

  /** The protocol allows eight, and some clients send more. */
  private static final int MAX_READ_DIGITS = 18;

  private GrpcTimeout() {}

  /**
   * Returns the timeout in nanoseconds, at least 1, or 0 if there is no header.
   *
   * @throws RpcException if it is malformed
   */
  public static long parse(@Nullable CharSequence header) {
    if (header == null) {
      return 0;
    }
    int digits = header.length() - 1;
    int unit = digits < 1 || digits > MAX_READ_DIGITS ? -1 : LETTERS.indexOf(header.charAt(digits));
    long amount = 0;
    for (int i = 0; i < digits && unit >= 0; i++) {
      char digit = header.charAt(i);
      unit = digit >= '0' && digit <= '9' ? unit : -1;
      amount = amount * 10 + (digit - '0');
    }
    if (unit < 0) {
      throw new RpcException(
          ErrorCode.BAD_REQUEST,
          "The grpc-timeout "
              + Excerpt.of(header)
              + " is not a whole number followed by H, M, S, m, u or n");
    }
    return Math.max(UNITS.get(unit).toNanos(amount), 1);
  }

  /** Writes a timeout in the finest unit that fits eight digits. */
  public static AsciiString format(long nanos) {
    int unit = 0;
    long amount = Math.max(nanos, 0);
    while (amount > MAX_WRITTEN) {
      amount = UNITS.get(++unit).convert(Duration.ofNanos(nanos));
    }
    return new AsciiString(Long.toString(amount) + LETTERS.charAt(unit));
  }
}
