package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HexFormat;

/**
 * A failure on its way up to becoming a {@link JsonException}. Each level that it passes adds its
 * step of the field path, so that calls that succeed track no path.
 */
final class Fault extends RuntimeException {
  static final int NO_OFFSET = -1;

  private static final long serialVersionUID = 1;
  private static final int MAX_EXCERPT = 64;
  private static final int STEPS_AT_EACH_END = 4;

  private final ArrayList<String> stepsOutward = new ArrayList<>();
  private final int offset;

  /** A fault at the token that was read last, if any. */
  Fault(String cause) {
    this(cause, NO_OFFSET);
  }

  Fault(String cause, int offset) {
    super(cause, null, false, false);
    this.offset = offset;
  }

  static Fault tooDeep(int maxDepth, int offset) {
    return new Fault(
        "nested deeper than maxNesting=" + maxDepth + "; raise that setting or nest less", offset);
  }

  Fault inField(String name) {
    stepsOutward.add("." + name);
    return this;
  }

  Fault atIndex(int index) {
    stepsOutward.add("[" + index + "]");
    return this;
  }

  Fault atKey(String key) {
    stepsOutward.add("[" + quote(key) + "]");
    return this;
  }

  int offsetOr(int lastTokenOffset) {
    return offset == NO_OFFSET ? lastTokenOffset : offset;
  }

  JsonException toException() {
    return toException(offset);
  }

  JsonException toException(int at) {
    StringBuilder path = new StringBuilder();
    int steps = stepsOutward.size();
    for (int i = 0; i < steps; i++) {
      if (i < STEPS_AT_EACH_END || i >= steps - STEPS_AT_EACH_END) {
        path.append(stepsOutward.get(steps - 1 - i));
      } else if (i == STEPS_AT_EACH_END) {
        path.append(".(").append(steps - 2 * STEPS_AT_EACH_END).append(" more)");
      }
    }
    return new JsonException(
        (steps == 0 ? "" : "field " + path.substring(path.charAt(0) == '.' ? 1 : 0) + ": ")
            + getMessage()
            + (at == NO_OFFSET ? "" : " (at byte " + at + ")"));
  }

  static String quote(String text) {
    return '"' + excerpt(text) + '"';
  }

  static String excerpt(byte[] utf8, int from, int to) {
    return excerpt(new String(utf8, from, Math.min(to - from, 4 * MAX_EXCERPT), UTF_8));
  }

  /** Returns the start of a peer's text, in ASCII that is harmless in a header, log or page. */
  static String excerpt(String text) {
    StringBuilder safe = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      if (safe.length() >= MAX_EXCERPT) {
        return safe + "...";
      }
      char c = text.charAt(i);
      if (c < ' ' || c > '~' || "\"\\<>&".indexOf(c) >= 0) {
        safe.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        safe.append(c);
      }
    }
    return safe.toString();
  }
}
