package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.option.Checks;
import dev.oneport.protocol.internal.option.Lists;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How calls are run. The same settings apply to a method, to all methods of a service, or to all of
 * a server: filters add up from the outside in, and otherwise the innermost setting wins.
 * Immutable.
 */
public final class MethodOptions {
  /** Sets nothing. */
  public static final MethodOptions DEFAULT = new MethodOptions();

  // Written only between copy() and the return of the method that called it.
  private @Nullable Boolean nonBlocking;
  private boolean progressiveRead;
  private List<ServerFilter> filters = List.of();
  private List<ServerStreamFilter> streamFilters = List.of();
  private @Nullable ConcurrencyLimit concurrencyLimit;
  private @Nullable Duration timeout;

  private MethodOptions() {}

  /** Returns a copy whose handlers run on the I/O threads, and so must never block. */
  public MethodOptions withNonBlocking() {
    return copy(options -> options.nonBlocking = true);
  }

  /** Returns a copy whose handlers may block, even inside non-blocking settings. */
  public MethodOptions withBlocking() {
    return copy(options -> options.nonBlocking = false);
  }

  /** Returns a copy whose HTTP handlers start at the head and read the body as it arrives. */
  public MethodOptions withProgressiveRead() {
    return copy(options -> options.progressiveRead = true);
  }

  /** Returns a copy with one more filter, inside the earlier ones. */
  public MethodOptions withFilter(ServerFilter filter) {
    return copy(options -> options.filters = Lists.appended(filters, filter));
  }

  /** Returns a copy with one more stream filter, inside the earlier ones. */
  public MethodOptions withStreamFilter(ServerStreamFilter filter) {
    return copy(options -> options.streamFilters = Lists.appended(streamFilters, filter));
  }

  /** Returns a copy that limits the calls of each method, counted separately. */
  public MethodOptions withConcurrencyLimit(ConcurrencyLimit limit) {
    return copy(options -> options.concurrencyLimit = requireNonNull(limit, "limit"));
  }

  /** Returns a copy that gives each call at most this long; a caller may ask for less. */
  public MethodOptions withTimeout(Duration limit) {
    return copy(options -> options.timeout = Checks.positiveTime("timeout", limit));
  }

  /** Returns these settings as they apply inside {@code outer}. */
  public MethodOptions within(MethodOptions outer) {
    return copy(
        options -> {
          options.nonBlocking = nonBlocking != null ? nonBlocking : outer.nonBlocking;
          options.progressiveRead |= outer.progressiveRead;
          options.filters = Lists.joined(outer.filters, filters);
          options.streamFilters = Lists.joined(outer.streamFilters, streamFilters);
          options.concurrencyLimit =
              concurrencyLimit != null ? concurrencyLimit : outer.concurrencyLimit;
          options.timeout = timeout != null ? timeout : outer.timeout;
        });
  }

  /** Returns whether handlers run on the I/O threads. */
  public boolean nonBlocking() {
    return nonBlocking != null && nonBlocking;
  }

  /** Returns whether HTTP bodies are read as they arrive. */
  public boolean progressiveRead() {
    return progressiveRead;
  }

  /** Returns the filters, outermost first. */
  public List<ServerFilter> filters() {
    return filters;
  }

  /** Returns the stream filters, outermost first. */
  public List<ServerStreamFilter> streamFilters() {
    return streamFilters;
  }

  /** Returns each method's concurrency limit. */
  public ConcurrencyLimit concurrencyLimit() {
    return concurrencyLimit == null ? ConcurrencyLimit.NONE : concurrencyLimit;
  }

  /** Returns the timeout, or null if there is none. */
  public @Nullable Duration timeout() {
    return timeout;
  }

  private MethodOptions copy(Consumer<MethodOptions> change) {
    MethodOptions copy = new MethodOptions();
    copy.nonBlocking = nonBlocking;
    copy.progressiveRead = progressiveRead;
    copy.filters = filters;
    copy.streamFilters = streamFilters;
    copy.concurrencyLimit = concurrencyLimit;
    copy.timeout = timeout;
    change.accept(copy);
    return copy;
  }
}
