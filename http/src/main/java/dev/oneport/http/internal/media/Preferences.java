package dev.oneport.http.internal.media;

import dev.oneport.http.internal.form.HeaderValue;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An Accept or Accept-Encoding list, with its q-values. Immutable. */
public final class Preferences {
  private final Map<String, Double> qualities = new LinkedHashMap<>();

  /** Reads a list, where null is the empty one. A malformed q-value counts as 1. */
  public Preferences(@Nullable CharSequence header) {
    if (header != null) {
      for (String item : header.toString().split(",", -1)) {
        HeaderValue range = HeaderValue.parse(item);
        qualities.putIfAbsent(range.value(), quality(range.parameter("q")));
      }
    }
  }

  private static double quality(@Nullable String text) {
    try {
      return text == null ? 1 : Math.min(Double.parseDouble(text), 1);
    } catch (NumberFormatException e) {
      return 1;
    }
  }

  /** Returns the names in lower case, in the order sent. */
  public Set<String> names() {
    return Collections.unmodifiableSet(qualities.keySet());
  }

  /** Returns the quality of a name that is spelled out, or 0. */
  public double ofName(String name) {
    return qualities.getOrDefault(name, 0.0);
  }

  /** Returns a media type's quality by the most specific range that holds it, or 0. */
  public double ofType(String essence) {
    String range = essence.substring(0, essence.indexOf('/') + 1) + "*";
    return qualities.getOrDefault(essence, qualities.getOrDefault(range, ofName("*/*")));
  }

  /** Returns a content coding's quality, or 0. */
  public double ofCoding(String coding) {
    return qualities.getOrDefault(coding, ofName("*"));
  }
}
