package dev.oneport.restful.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The texts that follow {@code *} under one prefix, stored backwards, so that a lookup takes one
 * step per character however many there are. Filled at start-up, then only read.
 */
final class SuffixTrie<T> {
  // Indexed by the preceding character less firstChar, so a step is not a search.
  private final List<@Nullable SuffixTrie<T>> children = new ArrayList<>(0);
  private char firstChar;
  private @Nullable Match<T> match;

  void put(String suffix, Match<T> match) {
    SuffixTrie<T> node = this;
    for (int i = suffix.length() - 1; i >= 0; i--) {
      node = node.addChild(suffix.charAt(i));
    }
    node.match = match;
  }

  /** Matches the longest suffix that fits in {@code path} from {@code start} on. */
  @Nullable Match<T> matchLongest(String path, int start) {
    Match<T> best = match;
    int bestStart = path.length();
    SuffixTrie<T> node = this;
    for (int i = path.length() - 1; i >= start; i--) {
      node = node.child(path.charAt(i));
      if (node == null) {
        break;
      }
      if (node.match != null) {
        best = node.match;
        bestStart = i;
      }
    }
    return best == null ? null : best.leaving(path, start, bestStart);
  }

  private @Nullable SuffixTrie<T> child(char c) {
    int index = c - firstChar;
    return index >= 0 && index < children.size() ? children.get(index) : null;
  }

  private SuffixTrie<T> addChild(char c) {
    SuffixTrie<T> child = child(c);
    if (child != null) {
      return child;
    }
    if (children.isEmpty()) {
      firstChar = c;
    } else if (c < firstChar) {
      children.addAll(0, Collections.nCopies(firstChar - c, null));
      firstChar = c;
    }
    while (children.size() <= c - firstChar) {
      children.add(null);
    }
    child = new SuffixTrie<>();
    children.set(c - firstChar, child);
    return child;
  }
}
