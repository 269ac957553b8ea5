package dev.oneport.bvar;

import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;

/** The variables that this process has exposed. Thread-safe. */
public final class Variables {
  private static final Map<String, Variable> EXPOSED = new ConcurrentSkipListMap<>();

  private Variables() {}

  /** Returns the variable with exactly this name. */
  public static Optional<Variable> find(String name) {
    return Optional.ofNullable(EXPOSED.get(name));
  }

  /**
   * Returns the variables that match, in name order. A filter is names separated by {@code ,} or
   * {@code ;}, in which {@code *} stands for any run of characters and {@code $} for one. An empty
   * filter matches all.
   */
  public static Map<String, Variable> list(String filter) {
    return NameFilter.select(EXPOSED, filter);
  }

  /**
   * Returns brpc's plain {@code /vars} text for the numbers and texts that {@linkplain #list
   * match}: {@code name : value} lines that end in CRLF. Texts are quoted, with quotes, backslashes
   * and control characters escaped so that each stays on its line.
   */
  public static String dump(String filter) {
    StringBuilder out = new StringBuilder();
    list(filter).forEach((name, variable) -> out.append(line(name, variable)));
    return out.toString();
  }

  /** Returns one line of {@link #dump}, or the empty string for a chart or a family. */
  public static String line(String name, Variable variable) {
    StringBuilder out = new StringBuilder();
    if (variable.kind() == Variable.Kind.NUMBER) {
      out.append(name).append(" : ").append(variable.describe()).append("\r\n");
    } else if (variable.kind() == Variable.Kind.TEXT) {
      appendEscaped(out.append(name).append(" : \""), variable.describe());
      out.append("\"\r\n");
    }
    return out.toString();
  }

  private static void appendEscaped(StringBuilder out, String text) {
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '"' || c == '\\') {
        out.append('\\').append(c);
      } else if (c == '\n') {
        out.append("\\n");
      } else if (Character.isISOControl(c)) {
        out.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        out.append(c);
      }
    }
  }

  static boolean add(String name, Variable variable) {
    return EXPOSED.putIfAbsent(name, variable) == null;
  }

  static void remove(String name, Variable variable) {
    EXPOSED.remove(name, variable);
  }
}
