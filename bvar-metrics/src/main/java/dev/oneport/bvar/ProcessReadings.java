package dev.oneport.bvar;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;

/** Reads all process facts together, when asked and at most about once a second. Thread-safe. */
final class ProcessReadings {
  /** Under a second, so that the sampler never sees the same reading twice. */
  private static final long FRESH_NANOS = 900_000_000;

  private final Path proc;
  private final Sampler clock;
  private Map<ProcessFact, Double> earlier = Map.of();
  private Map<ProcessFact, Double> latest = Map.of();
  private long latestNanos;
  private double secondsBetween;

  ProcessReadings(Path proc, Sampler clock) {
    this.proc = proc;
    this.clock = clock;
  }

  synchronized boolean wereAskedFor() {
    return !latest.isEmpty();
  }

  /** A rate covers the time between the last two readings; the first, the process's whole life. */
  synchronized double number(ProcessFact fact) {
    double value = asRead(fact);
    if (fact.form != ProcessFact.Form.RATE) {
      return value;
    }
    double before = earlier.isEmpty() ? 0 : earlier.getOrDefault(fact, Double.NaN);
    return (value - before) / secondsBetween;
  }

  /** As {@link #number}, but for a rate gives the total behind it. */
  synchronized double asRead(ProcessFact fact) {
    refresh();
    return latest.getOrDefault(fact, Double.NaN);
  }

  private void refresh() {
    long now = clock.nowNanos();
    if (wereAskedFor() && now - latestNanos < FRESH_NANOS) {
      return;
    }
    Map<ProcessFact, Double> reading = new EnumMap<>(ProcessFact.class);
    JvmFacts.readInto(reading);
    new ProcFiles(proc, reading).read();
    secondsBetween =
        wereAskedFor()
            ? (double) (now - latestNanos) / Sampler.SECOND_NANOS
            : reading.getOrDefault(ProcessFact.PROCESS_UPTIME, Double.NaN);
    earlier = latest;
    latest = reading;
    latestNanos = now;
  }
}
