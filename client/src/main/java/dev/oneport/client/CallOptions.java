package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.Compression;
import dev.oneport.protocol.internal.option.Checks;
import dev.oneport.protocol.internal.option.Lists;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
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
  @Nullable Boolean idempotent;
  boolean nonBlocking;
  List<ClientFilter> filters = List.of();
  List<ClientStreamFilter> streamFilters = List.of();

  private CallOptions() {}

  /**
   * Returns a copy that gives a call this long for all its attempts. Without it a unary call has 10
   * seconds, and a stream has no deadline.
   */
  public CallOptions withTimeout(Duration limit) {
    return copy(options -> options.timeout = Checks.positiveTime("timeout", limit));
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
    return withIdempotency(true);
  }

  /** A configuration file can also take back what an outer level has said. */
  CallOptions withIdempotency(boolean mayRunTwice) {
    return copy(options -> options.idempotent = mayRunTwice);
  }

  /**
   * Returns a copy that also sends an idempotent unary call to a second server, if the first has
   * not answered after this long. The first success wins. Other methods ignore it.
   */
  public CallOptions withBackupAfter(Duration delay) {
    return copy(options -> options.backupDelay = Checks.positiveTime("backup delay", delay));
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
    return copy(options -> options.filters = Lists.appended(filters, filter));
  }

  /** Returns a copy with one more stream filter, inside the earlier ones. */
  public CallOptions withStreamFilter(ClientStreamFilter filter) {
    return copy(options -> options.streamFilters = Lists.appended(streamFilters, filter));
  }

  /** Returns these settings as they apply inside {@code outer}. */
  CallOptions within(CallOptions outer) {
    CallOptions both = new CallOptions();
    both.timeout = timeout != null ? timeout : outer.timeout;
    both.maxRetries = maxRetries != null ? maxRetries : outer.maxRetries;
    both.backupDelay = backupDelay != null ? backupDelay : outer.backupDelay;
    both.compression = compression != null ? compression : outer.compression;
    both.idempotent = idempotent != null ? idempotent : outer.idempotent;
    both.nonBlocking = nonBlocking || outer.nonBlocking;
    both.filters = Lists.joined(outer.filters, filters);
    both.streamFilters = Lists.joined(outer.streamFilters, streamFilters);
    return both;
  }

  private CallOptions copy(Consumer<CallOptions> change) {
    CallOptions copy = within(DEFAULT);
    change.accept(copy);
    return copy;
  }
}
