package dev.oneport.restful.internal.template;

/**
 * One step of a {@link PathTemplate}.
 *
 * @param text the decoded literal or the regular expression; empty for other kinds
 */
public record Atom(Kind kind, String text) {
  static final Atom ONE = new Atom(Kind.ONE, "");
  static final Atom ONE_OR_MORE = new Atom(Kind.ONE_OR_MORE, "");
  static final Atom ZERO_OR_MORE = new Atom(Kind.ZERO_OR_MORE, "");

  /** What an atom matches, in order of precedence. */
  public enum Kind {
    /** A segment that decodes to the text. */
    LITERAL,
    /** A non-empty segment that, once decoded, matches the expression as a whole. */
    REGEX,
    /** Any non-empty segment: {@code *} or {@code {id}}. */
    ONE,
    /** The rest of the path, which is not empty: {@code {tail:*}}. */
    ONE_OR_MORE,
    /** The rest of the path, if any: {@code **}. */
    ZERO_OR_MORE
  }

  /** Returns whether this atom takes the rest of the path. */
  public boolean takesRest() {
    return kind == Kind.ONE_OR_MORE || kind == Kind.ZERO_OR_MORE;
  }
}
