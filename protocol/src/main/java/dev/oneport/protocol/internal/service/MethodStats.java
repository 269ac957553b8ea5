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

  MethodStats(@Nullable Limiter limiter) {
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

  void expose(String prefix) {
    latency.expose(prefix + "_latency");
    errors.expose(prefix + "_error");
    errorsPerSecond.expose(prefix + "_eps");
    concurrency.expose(prefix + "_concurrency");
    if (maxConcurrency != null) {
      maxConcurrency.expose(prefix + "_max_concurrency");
    }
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
