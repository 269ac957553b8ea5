package dev.oneport.bvar;

import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * A value that can be exposed under a process-wide name, where {@link Variables} finds it. While a
 * numeric variable is exposed, its history is sampled once a second. Thread-safe.
 */
public abstract class Variable implements AutoCloseable {
  /** What a variable holds, which decides where it is shown. */
  public enum Kind {
    /** A number, with a history. */
    NUMBER,
    /** Free text, which Prometheus is not given. */
    TEXT,
    /** Only a chart, such as a latency distribution. */
    CHART,
    /** A labelled {@link Family}, which only Prometheus is given. */
    FAMILY
  }

  private record Exposure(String name, Sampler sampler, @Nullable History history) {}

  private final AtomicReference<@Nullable Exposure> exposure = new AtomicReference<>();

  Variable() {}

  /**
   * Turns text into a variable name: {@code example.EchoService.Echo} gives {@code
   * example_echo_service_echo}. Each run of characters other than ASCII letters and digits becomes
   * one underscore.
   */
  public static String normalize(String text) {
    StringBuilder name = new StringBuilder(text.length() + 8);
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      boolean afterUnderscore = !name.isEmpty() && name.charAt(name.length() - 1) == '_';
      if (isCapital(c)) {
        if (i > 0 && !afterUnderscore && !isCapital(text.charAt(i - 1))) {
          name.append('_');
        }
        name.append(Character.toLowerCase(c));
      } else if ((c >= 'a' && c <= 'z') || (c >= '0' && c <= '9')) {
        name.append(c);
      } else if (!afterUnderscore) {
        name.append('_');
      }
    }
    return name.toString();
  }

  private static boolean isCapital(char c) {
    return c >= 'A' && c <= 'Z';
  }

  /**
   * Exposes this variable under the {@linkplain #normalize normalised} name, giving up any name
   * that it had.
   *
   * @return false, leaving this variable unexposed, if another one has the name
   * @throws IllegalArgumentException if the name is empty
   */
  public final boolean expose(String name) {
    return expose(name, sampler());
  }

  /** As {@link #expose(String)}, with the history taken by the given sampler. */
  public final boolean expose(String name, Sampler sampler) {
    String normalized = normalize(name);
    if (normalized.isEmpty()) {
      throw new IllegalArgumentException("a variable's name must not be empty");
    }
    hide();
    if (!Variables.add(normalized, this)) {
      return false;
    }
    History history = kind() == Kind.NUMBER ? new History(this) : null;
    if (history != null) {
      sampler.add(history);
    }
    withdraw(exposure.getAndSet(new Exposure(normalized, sampler, history)));
    return true;
  }

  /** Returns the exposed name, or an empty string while this variable is not exposed. */
  public final String name() {
    Exposure current = exposure.get();
    return current == null ? "" : current.name();
  }

  /** Returns what this variable holds. */
  public Kind kind() {
    return Kind.NUMBER;
  }

  /** Returns the value as text, without quotes or escapes. */
  public String describe() {
    return Numbers.readable(number());
  }

  /** Returns the value as a number, or NaN if it is not one or cannot be had. */
  public abstract double number();

  /**
   * Returns 174 points, oldest first: 30 days, 24 hours, 60 minutes and 60 seconds. Points from
   * before the variable was exposed are zero. Empty unless it is an exposed number.
   */
  public final double[] history() {
    Exposure current = exposure.get();
    History history = current == null ? null : current.history();
    return history == null ? new double[0] : history.points();
  }

  /** Returns the chart, if there is one, as the JSON of brpc's {@code /vars/NAME?series}. */
  public Optional<String> seriesJson() {
    double[] points = history();
    return points.length == 0 ? Optional.empty() : Optional.of(SeriesJson.trend("trend", points));
  }

  /** Hides this variable and stops its sampling. Closing twice is harmless. */
  @Override
  public void close() {
    hide();
  }

  final void hide() {
    withdraw(exposure.getAndSet(null));
  }

  private void withdraw(@Nullable Exposure old) {
    if (old == null) {
      return;
    }
    Variables.remove(old.name(), this);
    History history = old.history();
    if (history != null) {
      old.sampler().remove(history);
    }
  }

  /** The sampler that takes the history unless another is given. */
  Sampler sampler() {
    return Sampler.shared();
  }

  /** The value that goes into the history, read on the sampler's thread. */
  double historyPoint() {
    return number();
  }

  /** How seconds combine into minutes in the history, and so on up. */
  Rollup rollup() {
    return Rollup.MEAN;
  }
}
