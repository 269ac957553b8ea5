package dev.oneport.restful.internal;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Mapped paths, as a tree of the segments before {@code *}. Global patterns hang from the top, so
 * trying ever shorter prefixes ends with them. Filled at start-up, then only read.
 */
final class PatternTree<T> {
  private static final class Node<T> {
    final @Nullable Node<T> parent;
    final int prefixLength;
    final Map<String, Node<T>> children = new HashMap<>();
    final SuffixTrie<T> starred = new SuffixTrie<>();
    @Nullable Match<T> exact;

    Node(@Nullable Node<T> parent, int prefixLength) {
      this.parent = parent;
      this.prefixLength = prefixLength;
    }
  }

  private final Node<T> top = new Node<>(null, 0);

  /** Adds a normalized pattern, in which any star directly follows a slash. */
  void put(String pattern, Match<T> match) {
    int star = pattern.indexOf('*');
    int prefixLength = star < 0 ? pattern.length() : star - 1;
    Node<T> node = top;
    while (node.prefixLength < prefixLength) {
      Node<T> parent = node;
      String segment = nextSegment(parent, pattern);
      int length = parent.prefixLength + 1 + segment.length();
      node = parent.children.computeIfAbsent(segment, unused -> new Node<>(parent, length));
    }
    if (star < 0) {
      node.exact = match;
    } else {
      node.starred.put(pattern.substring(star + 1), match);
    }
  }

  /** Matches a normalized path: longest prefix, then no star, then longest suffix. */
  @Nullable Match<T> match(String path) {
    Node<T> deepest = top;
    while (deepest.prefixLength < path.length() && !deepest.children.isEmpty()) {
      Node<T> child = deepest.children.get(nextSegment(deepest, path));
      if (child == null) {
        break;
      }
      deepest = child;
    }
    if (deepest.prefixLength == path.length() && deepest.exact != null) {
      return deepest.exact;
    }
    for (Node<T> node = deepest; node != null; node = node.parent) {
      Match<T> match = node.starred.matchLongest(path, node.prefixLength);
      if (match != null) {
        return match;
      }
    }
    return null;
  }

  private static String nextSegment(Node<?> node, String path) {
    int start = node.prefixLength + 1;
    return path.substring(start, Paths.segmentEnd(path, start));
  }
}
