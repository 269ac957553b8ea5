package dev.oneport.restful.internal.template;

import java.util.regex.Pattern;

/**
 * A user's regular expression, run on a peer's text in linear time. The JDK's engine backtracks and
 * recurses, so text that would take it too many steps or too much stack counts as no match.
 * Immutable.
 */
final class BoundedRegex {
  private static final int BASE_READS = 10_000;
  private static final int READS_PER_CHAR = 32;

  private final Pattern pattern;

  BoundedRegex(String expression) {
    pattern = Pattern.compile(expression);
  }

  boolean matches(String text) {
    try {
      return pattern.matcher(new MeteredText(text)).matches();
    } catch (OutOfReads | StackOverflowError e) {
      return false;
    }
  }

  private static final class OutOfReads extends RuntimeException {
    private static final long serialVersionUID = 1L;

    OutOfReads() {
      super(null, null, false, false);
    }
  }

  private static final class MeteredText implements CharSequence {
    private final String text;
    private long readsLeft;

    MeteredText(String text) {
      this.text = text;
      readsLeft = BASE_READS + (long) READS_PER_CHAR * text.length();
    }

    @Override
    public char charAt(int index) {
      if (--readsLeft < 0) {
        throw new OutOfReads();
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
