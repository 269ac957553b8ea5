package dev.oneport.protocol.internal.text;

/** Makes a peer's text safe to repeat in an error or a log line. */
public final class Excerpt {
  private static final int MAX_CHARS = 200;

  private Excerpt() {}

  /** Returns the start of {@code text}, on one line. */
  public static String of(CharSequence text) {
    return of(text, MAX_CHARS);
  }

  /** Returns up to {@code maxChars} of {@code text}, with control characters escaped. */
  public static String of(CharSequence text, int maxChars) {
    StringBuilder out = new StringBuilder();
    text.codePoints().limit(maxChars).forEach(c -> append(c, out));
    return Character.codePointCount(text, 0, text.length()) > maxChars
        ? out + "..."
        : out.toString();
  }

  private static void append(int c, StringBuilder out) {
    if (Character.isISOControl(c) || c == 0x2028 || c == 0x2029) {
      out.append(String.format("\\u%04x", c));
    } else {
      out.appendCodePoint(c);
    }
  }
}
