package dev.oneport.bvar;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A typed, validated setting of the whole process that can change while it runs. Define each once,
 * in a static field. The factories throw {@link IllegalArgumentException} if the name is taken or
 * not in lower_snake_case, or if the default is not valid. Thread-safe.
 *
 * @param <T> the value's type
 */
public final class Flag<T> {
  private static final Map<String, Flag<?>> DEFINED = new ConcurrentSkipListMap<>();

  /** How text becomes a value, which values are allowed, and the same in words. */
  private record Rule<T>(Function<String, T> parser, Predicate<T> allows, String wording) {}

  private final String name;
  private final T defaultValue;
  private final String description;
  private final Rule<T> rule;
  private final String definedAt = callerFile();
  private final List<Runnable> listeners = new CopyOnWriteArrayList<>();
  private volatile T value;

  private Flag(String name, T defaultValue, String description, Rule<T> rule) {
    this.name = name;
    this.defaultValue = defaultValue;
    this.description = requireNonNull(description, "description");
    this.rule = rule;
    this.value = defaultValue;
  }

  /** Defines a switch. As text it takes true, yes, on or 1, and false, no, off or 0. */
  public static Flag<Boolean> ofBoolean(String name, boolean defaultValue, String description) {
    Rule<Boolean> rule = new Rule<>(Flag::parseBoolean, any -> true, "true or false");
    return define(name, defaultValue, description, rule);
  }

  /** Defines an integer from {@code min} to {@code max}, both included. */
  public static Flag<Integer> ofInt(
      String name, int defaultValue, String description, int min, int max) {
    return define(name, defaultValue, description, range("an integer", Integer::valueOf, min, max));
  }

  /** Defines a long integer from {@code min} to {@code max}, both included. */
  public static Flag<Long> ofLong(
      String name, long defaultValue, String description, long min, long max) {
    return define(name, defaultValue, description, range("an integer", Long::valueOf, min, max));
  }

  /** Defines a real number from {@code min} to {@code max}, both included. */
  public static Flag<Double> ofDouble(
      String name, double defaultValue, String description, double min, double max) {
    return define(name, defaultValue, description, range("a number", Double::valueOf, min, max));
  }

  /** Defines a text that must pass {@code validator}. */
  public static Flag<String> ofText(
      String name, String defaultValue, String description, Predicate<String> validator) {
    Rule<String> rule = new Rule<>(text -> text, validator, "text that its validator accepts");
    return define(name, defaultValue, description, rule);
  }

  /** Returns the flag with exactly this name. */
  public static Optional<Flag<?>> find(String name) {
    return Optional.ofNullable(DEFINED.get(name));
  }

  /** Returns the flags that match, in name order. Filters are as for {@link Variables#list}. */
  public static List<Flag<?>> list(String filter) {
    return List.copyOf(NameFilter.select(DEFINED, filter).values());
  }

  /** Returns the value, for the price of one volatile read. */
  public T get() {
    return value;
  }

  /**
   * Changes the value.
   *
   * @throws IllegalArgumentException if it is not valid, saying what would be
   */
  public void set(T newValue) {
    if (!rule.allows().test(requireNonNull(newValue, "newValue"))) {
      throw refusal(newValue);
    }
    value = newValue;
    listeners.forEach(Runnable::run);
  }

  /**
   * Runs {@code listener} after each change, on the thread that made it. Changes may race, so the
   * listener should read the value itself.
   *
   * @return what to run to remove the listener
   */
  public Runnable onChange(Runnable listener) {
    listeners.add(requireNonNull(listener, "listener"));
    return () -> listeners.remove(listener);
  }

  /**
   * Changes the value to the one that the text spells.
   *
   * @throws IllegalArgumentException if it is not valid, saying what would be
   */
  public void setFromText(String text) {
    T parsed;
    try {
      parsed = rule.parser().apply(text);
    } catch (IllegalArgumentException e) {
      throw refusal(text);
    }
    set(parsed);
  }

  /** Returns the name. */
  public String name() {
    return name;
  }

  /** Returns the value that the flag was defined with. */
  public T defaultValue() {
    return defaultValue;
  }

  /** Returns what the flag is for. */
  public String description() {
    return description;
  }

  /** Returns the valid values in words, such as "an integer from 0 to 9". */
  public String accepts() {
    return rule.wording();
  }

  /** Returns the name of the source file that defined the flag. */
  public String definedAt() {
    return definedAt;
  }

  private IllegalArgumentException refusal(Object given) {
    return new IllegalArgumentException(
        "flag " + name + " must be " + accepts() + ", got \"" + given + '"');
  }

  private static <T> Flag<T> define(String name, T defaultValue, String description, Rule<T> rule) {
    if (name.isEmpty() || !name.equals(Variable.normalize(name))) {
      throw new IllegalArgumentException(
          "a flag's name must be in lower_snake_case, got \"" + name + '"');
    }
    Flag<T> flag = new Flag<>(name, defaultValue, description, rule);
    flag.set(defaultValue);
    Flag<?> earlier = DEFINED.putIfAbsent(name, flag);
    if (earlier != null) {
      throw new IllegalArgumentException(
          "flag " + name + " is already defined in " + earlier.definedAt);
    }
    return flag;
  }

  private static <T extends Comparable<T>> Rule<T> range(
      String noun, Function<String, T> parser, T min, T max) {
    return new Rule<>(
        text -> parser.apply(text.strip()),
        value -> value.compareTo(min) >= 0 && value.compareTo(max) <= 0,
        noun + " from " + min + " to " + max);
  }

  private static boolean parseBoolean(String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true", "t", "yes", "y", "on", "1" -> true;
      case "false", "f", "no", "n", "off", "0" -> false;
      default -> throw new IllegalArgumentException(text);
    };
  }

  private static String callerFile() {
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      if (!frame.getClassName().equals(Flag.class.getName())) {
        return Objects.requireNonNullElse(frame.getFileName(), frame.getClassName());
      }
    }
    return "unknown";
  }
}
