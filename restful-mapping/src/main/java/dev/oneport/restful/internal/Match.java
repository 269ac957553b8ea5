package dev.oneport.restful.internal;

import org.jspecify.annotations.Nullable;

/** What {@link ServiceRouter#match} found for a path. Immutable. */
public final class Match<T> {
  /** The possible outcomes. */
  public enum Kind {
    /** A method serves the path. */
    FOUND,
    /** The path is a bare {@code /Service}: a 404 that can list the service's methods. */
    MISSING_METHOD_NAME,
    /** Nothing serves the path. */
    NOT_FOUND
  }

  private final Kind kind;
  private final @Nullable T target;
  private final String serviceFullName;
  private final String unresolvedPath;

  private Match(Kind kind, @Nullable T target, String serviceFullName, String unresolvedPath) {
    this.kind = kind;
    this.target = target;
    this.serviceFullName = serviceFullName;
    this.unresolvedPath = unresolvedPath;
  }

  static <T> Match<T> found(T target, String serviceFullName) {
    return new Match<>(Kind.FOUND, target, serviceFullName, "");
  }

  static <T> Match<T> missingMethodName(String serviceFullName) {
    return new Match<>(Kind.MISSING_METHOD_NAME, null, serviceFullName, "");
  }

  static <T> Match<T> notFound() {
    return new Match<>(Kind.NOT_FOUND, null, "", "");
  }

  /** Returns this match with {@code path[start, end)}, less a leading slash, left unresolved. */
  Match<T> leaving(String path, int start, int end) {
    int first = start < end && path.charAt(start) == '/' ? start + 1 : start;
    return first == end || kind != Kind.FOUND
        ? this
        : new Match<>(kind, target, serviceFullName, path.substring(first, end));
  }

  /** Returns the outcome. */
  public Kind kind() {
    return kind;
  }

  /**
   * Returns the method that serves the path.
   *
   * @throws IllegalStateException unless the kind is {@code FOUND}
   */
  public T target() {
    if (target == null) {
      throw new IllegalStateException("A " + kind + " match has no target");
    }
    return target;
  }

  /** Returns what {@code *} matched or what followed the method name, still percent-encoded. */
  public String unresolvedPath() {
    return unresolvedPath;
  }

  /** Returns the service's full name, which is empty if the kind is {@code NOT_FOUND}. */
  public String serviceFullName() {
    return serviceFullName;
  }
}
