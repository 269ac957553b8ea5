package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.Compression;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How calls are made. The same settings apply to a method, to all methods of a service, or to all
 * of a channel: filters add up from the outside in, and otherwise the innermost setting wins.
 * Immutable.
 */
public final class CallOptions {
  /** Sets nothing. */
  public static final CallOptions DEFAULT = new CallOptions();

  private static final int MAX_RETRIES = 100;

  // Written only between copy() and the return of the method that called it.
  @Nullable Duration timeout;
  @Nullable Integer maxRetries;
  @Nullable Duration backupDelay;
  @Nullable Compression compression;
  boolean idempotent;
  boolean nonBlocking;
  List<ClientFilter> filters = List.of();
  List<ClientStreamFilter> streamFilters = List.of();

  private CallOptions() {}

  /**
   * Returns a copy that gives a call this long for all its attempts. Without it a unary call has 10
   * seconds, and a stream has no deadline.
   */
  public CallOptions withTimeout(Duration limit) {
    return copy(options -> options.timeout = checked("timeout", limit));
  }

  /**
   * Returns a copy that allows this many attempts after the first, backups included; 3 by default.
   */
  public CallOptions withMaxRetries(int retries) {
    if (retries < 0 || retries > MAX_RETRIES) {
      throw new IllegalArgumentException(
          "maxRetries must be from 0 to " + MAX_RETRIES + ", got " + retries);
    }
    return copy(options -> options.maxRetries = retries);
  }

  /**
   * Returns a copy for methods that may safely run twice, and so are also retried after a broken
   * connection. {@code option idempotency_level} in the proto file says the same.
   */
  public CallOptions withIdempotent() {
    return copy(options -> options.idempotent = true);
  }

  /**
   * Returns a copy that also sends an idempotent unary call to a second server, if the first has
   * not answered after this long. The first success wins. Other methods ignore it.
   */
  public CallOptions withBackupAfter(Duration delay) {
    return copy(options -> options.backupDelay = checked("backup delay", delay));
  }

  /** Returns a copy that compresses requests. gRPC has no snappy. */
  public CallOptions withCompression(Compression requests) {
    return copy(options -> options.compression = requireNonNull(requests, "compression"));
  }

  /**
   * Returns a copy whose futures complete on the I/O thread, so that callbacks must never block.
   */
  public CallOptions withNonBlocking() {
    return copy(options -> options.nonBlocking = true);
  }

  /** Returns a copy with one more filter, inside the earlier ones. */
  public CallOptions withFilter(ClientFilter filter) {
    return copy(options -> options.filters = joined(filters, List.of(filter)));
  }

  /** Returns a copy with one more stream filter, inside the earlier ones. */
  public CallOptions withStreamFilter(ClientStreamFilter filter) {
    return copy(options -> options.streamFilters = joined(streamFilters, List.of(filter)));
  }

  /** Returns these settings as they apply inside {@code outer}. */
  CallOptions within(CallOptions outer) {
    CallOptions both = new CallOptions();
    both.timeout = timeout != null ? timeout : outer.timeout;
    both.maxRetries = maxRetries != null ? maxRetries : outer.maxRetries;
    both.backupDelay = backupDelay != null ? backupDelay : outer.backupDelay;
    both.compression = compression != null ? compression : outer.compression;
    both.idempotent = idempotent || outer.idempotent;
    both.nonBlocking = nonBlocking || outer.nonBlocking;
    both.filters = joined(outer.filters, filters);
    both.streamFilters = joined(outer.streamFilters, streamFilters);
    return both;
  }

  static Duration checked(String what, Duration time) {
    if (time.compareTo(Duration.ZERO) <= 0 || time.toDays() > 365) {
      throw new IllegalArgumentException(
          "The " + what + " must be positive and within a year, got " + time);
    }
    return time;
  }

  private CallOptions copy(Consumer<CallOptions> change) {
    CallOptions copy = within(DEFAULT);
    change.accept(copy);
    return copy;
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
