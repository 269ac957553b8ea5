package dev.oneport.pages.internal;

import dev.oneport.pages.Page;
import dev.oneport.pages.PageOptions;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where the pages that are on have their paths. Immutable. */
final class Mounts {
  /** Where the pages' scripts and styles are. */
  static final String ASSETS = "_oneport";

  /** A page, or null for the assets, and the path after its name. */
  record Found(@Nullable Page page, String rest) {}

  private final List<String> prefix;
  private final List<Page> pages = new ArrayList<>();
  private final boolean hasAssets;

  Mounts(PageOptions options) {
    prefix =
        options.prefix().isEmpty() ? List.of() : List.of(options.prefix().substring(1).split("/"));
    for (Page page : Page.values()) {
      if (options.serves(page)) {
        pages.add(page);
      }
    }
    hasAssets = pages.size() > (options.serves(Page.HEALTH) ? 1 : 0);
  }

  Set<String> firstSegments() {
    if (!prefix.isEmpty()) {
      return pages.isEmpty() ? Set.of() : Set.of(prefix.get(0));
    }
    Set<String> segments = new HashSet<>();
    for (Page page : pages) {
      segments.add(page.path());
    }
    if (pages.contains(Page.INDEX)) {
      segments.add("");
    }
    if (hasAssets) {
      segments.add(ASSETS);
    }
    return segments;
  }

  /** As in brpc, empty segments do not count. Every REST call passes here, so a miss is cheap. */
  @Nullable Found find(String path) {
    int at = afterSlashes(path, 0);
    for (int i = 0; i < prefix.size(); i++) {
      if (!hasSegment(path, at, prefix.get(i))) {
        return null;
      }
      at = afterSlashes(path, at + prefix.get(i).length());
    }
    if (at == path.length()) {
      return pages.contains(Page.INDEX) ? new Found(Page.INDEX, "") : null;
    }
    for (int i = 0; i < pages.size(); i++) {
      Page page = pages.get(i);
      if (hasSegment(path, at, page.path())) {
        return new Found(page, rest(path, at + page.path().length()));
      }
    }
    return hasAssets && hasSegment(path, at, ASSETS)
        ? new Found(null, rest(path, at + ASSETS.length()))
        : null;
  }

  private static boolean hasSegment(String path, int at, String segment) {
    int end = at + segment.length();
    return path.startsWith(segment, at) && (end == path.length() || path.charAt(end) == '/');
  }

  private static int afterSlashes(String path, int from) {
    int at = from;
    while (at < path.length() && path.charAt(at) == '/') {
      at++;
    }
    return at;
  }

  private static String rest(String path, int from) {
    int start = afterSlashes(path, from);
    int end = path.length();
    while (end > start && path.charAt(end - 1) == '/') {
      end--;
    }
    return path.substring(start, end);
  }
}
