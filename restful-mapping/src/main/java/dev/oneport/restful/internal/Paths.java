package dev.oneport.restful.internal;

/** brpc's view of a path, in which empty segments do not count. */
final class Paths {
  private Paths() {}

  /**
   * Returns the non-empty segments with one slash before each, so {@code a//b/} gives {@code /a/b}
   * and {@code /} gives the empty string. A path that is already in that form is not copied.
   */
  static String normalize(String path) {
    if (path.startsWith("/") && !path.endsWith("/") && !path.contains("//")) {
      return path;
    }
    StringBuilder normal = new StringBuilder(path.length() + 1);
    int start = 0;
    while (start < path.length()) {
      int end = segmentEnd(path, start);
      if (end > start) {
        normal.append('/').append(path, start, end);
      }
      start = end + 1;
    }
    return normal.toString();
  }

  /** Returns the first segment of a normalized path, or the empty string if it has none. */
  static String firstSegment(String path) {
    return path.isEmpty() ? "" : path.substring(1, segmentEnd(path, 1));
  }

  /** Returns the index of the first slash from {@code start} on, or else the path's length. */
  static int segmentEnd(String path, int start) {
    int slash = path.indexOf('/', start);
    return slash < 0 ? path.length() : slash;
  }
}
