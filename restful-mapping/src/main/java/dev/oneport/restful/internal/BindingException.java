package dev.oneport.restful.internal;

/**
 * A request's path, query or form cannot be understood: answer 400. The message is fit to send and
 * to log, as it holds only short, single-line excerpts of the input.
 */
public final class BindingException extends RuntimeException {
  private static final long serialVersionUID = 1L;
  private static final int MAX_EXCERPT_CHARS = 48;

  /** Pass any text from the peer through {@link #quote} before it goes into {@code message}. */
  public BindingException(String message) {
    super(message, null, false, false); // A peer can trigger this at will, so no stack trace.
  }

  /** Returns the start of {@code text} in quotes, with '?' for anything that is not printable. */
  public static String quote(String text) {
    StringBuilder quoted = new StringBuilder().append('"');
    text.codePoints()
        .limit(MAX_EXCERPT_CHARS)
        .forEach(c -> quoted.appendCodePoint(isPrintable(c) ? c : '?'));
    boolean cut = quoted.length() - 1 < text.length();
    return quoted.append(cut ? "...\"" : "\"").toString();
  }

  private static boolean isPrintable(int codePoint) {
    return switch (Character.getType(codePoint)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.SURROGATE,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR ->
          false;
      default -> true;
    };
  }
}
