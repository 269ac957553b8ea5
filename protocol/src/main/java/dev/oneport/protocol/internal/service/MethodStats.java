package dev.oneport.protocol.internal.service;

import dev.oneport.bvar.Adder;
import dev.oneport.bvar.Computed;
import dev.oneport.bvar.LatencyRecorder;
import dev.oneport.bvar.PerSecond;
import dev.oneport.protocol.internal.limit.Limiter;
import org.jspecify.annotations.Nullable;

/** What is counted for one method. Thread-safe. */
public final class MethodStats implements AutoCloseable {
  private final LatencyRecorder latency = new LatencyRecorder();
  private final Adder errors = new Adder();
  private final PerSecond errorsPerSecond = PerSecond.of(errors);
  private final Adder concurrency = new Adder();
  private final @Nullable Computed maxConcurrency;

  public MethodStats(@Nullable Limiter limiter) {
    maxConcurrency = limiter == null ? null : Computed.ofLong(limiter::limit);
  }

  /** Returns the count and latency of the calls that succeeded. */
  public LatencyRecorder latency() {
    return latency;
  }

  public Adder errors() {
    return errors;
  }

  public PerSecond errorsPerSecond() {
    return errorsPerSecond;
  }

  public Adder concurrency() {
    return concurrency;
  }

  /** Returns what the names of the method's variables start with; empty if it has none. */
  public String variablePrefix() {
    String name = errors.name();
    return name.isEmpty() ? "" : name.substring(0, name.length() - "_error".length());
  }

  /** Where names clash, as for Get and GetMax, the later method's prefix gets a number. */
  public void expose(String prefix) {
    String candidate = prefix;
    for (int number = 2; !exposeAll(candidate); number++) {
      candidate = prefix + "_" + number;
    }
  }

  private boolean exposeAll(String prefix) {
    return errors.expose(prefix + "_error")
        && latency.expose(prefix + "_latency")
        && errorsPerSecond.expose(prefix + "_eps")
        && concurrency.expose(prefix + "_concurrency")
        && (maxConcurrency == null || maxConcurrency.expose(prefix + "_max_concurrency"));
  }

  @Override
  public void close() {
    latency.close();
    errors.close();
    errorsPerSecond.close();
    concurrency.close();
    if (maxConcurrency != null) {
      maxConcurrency.close();
    }
  }
}
