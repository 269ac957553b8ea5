package dev.oneport.bvar;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** brpc's wildcard filter. Filters come from URLs, so matching never backtracks exponentially. */
final class NameFilter {
  private NameFilter() {}

  /** Returns a read-only copy of the entries whose names match, in the order given. */
  static <T> Map<String, T> select(Map<String, T> named, String filter) {
    List<String> patterns =
        Arrays.stream(filter.split("[,;]")).map(String::strip).filter(p -> !p.isEmpty()).toList();
    Map<String, T> selected = new LinkedHashMap<>();
    named.forEach(
        (name, value) -> {
          if (patterns.isEmpty() || patterns.stream().anyMatch(p -> matches(p, name))) {
            selected.put(name, value);
          }
        });
    return Collections.unmodifiableMap(selected);
  }

  static boolean matches(String pattern, String name) {
    int inPattern = 0;
    int inName = 0;
    int afterStar = -1;
    int starEnd = 0;
    while (inName < name.length()) {
      int wanted = inPattern < pattern.length() ? pattern.charAt(inPattern) : -1;
      if (wanted == '*') {
        afterStar = ++inPattern;
        starEnd = inName;
      } else if (wanted == '$' || wanted == name.charAt(inName)) {
        inPattern++;
        inName++;
      } else if (afterStar >= 0) {
        inPattern = afterStar; // Let the latest star take one more character.
        inName = ++starEnd;
      } else {
        return false;
      }
    }
    while (inPattern < pattern.length() && pattern.charAt(inPattern) == '*') {
      inPattern++;
    }
    return inPattern == pattern.length();
  }
}
