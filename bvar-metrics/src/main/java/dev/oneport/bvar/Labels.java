package dev.oneport.bvar;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** Prometheus labels as they stand between the braces: {@code a="1",b="2"}. */
final class Labels {
  /** Prometheus keeps two leading underscores, and histograms and summaries the other names. */
  private static final Pattern NAME = Pattern.compile("(?!__|le$|quantile$)[a-zA-Z_]\\w*");

  private Labels() {}

  static void checkNames(List<String> names) {
    for (String name : names) {
      if (!NAME.matcher(name).matches()) {
        throw new IllegalArgumentException(
            "\""
                + name
                + "\" cannot name a label: use letters, digits and _, with no leading"
                + " digit or __, and neither le nor quantile");
      }
    }
    if (Set.copyOf(names).size() < names.size()) {
      throw new IllegalArgumentException("label names must differ, got " + names);
    }
  }

  /** Checks and renders names and values that alternate. */
  static String ofPairs(String[] pairs) {
    if (pairs.length % 2 != 0) {
      throw new IllegalArgumentException("label " + pairs[pairs.length - 1] + " has no value");
    }
    List<String> names = new ArrayList<>();
    List<String> values = new ArrayList<>();
    for (int i = 0; i < pairs.length; i += 2) {
      names.add(pairs[i]);
      values.add(pairs[i + 1]);
    }
    checkNames(names);
    return render(names, values);
  }

  static String render(List<String> names, List<String> values) {
    String labels = "";
    for (int i = 0; i < names.size(); i++) {
      labels = plus(labels, names.get(i), values.get(i));
    }
    return labels;
  }

  static String plus(String labels, String name, String value) {
    String escaped = Exposition.escape(value).replace("\"", "\\\"");
    return labels + (labels.isEmpty() ? "" : ",") + name + "=\"" + escaped + '"';
  }
}
