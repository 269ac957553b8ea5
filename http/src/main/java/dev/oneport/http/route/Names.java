package dev.oneport.http.route;

import java.util.List;
import java.util.regex.Pattern;

/** Checks the names and media types that routes and groups are given. */
final class Names {
  private static final Pattern NAME = Pattern.compile("[A-Za-z_][\\w.-]*");
  private static final Pattern VARIABLE = Pattern.compile("\\{([^:}]*)[^/]*");
  private static final Pattern MEDIA_TYPE =
      Pattern.compile("(\\*/\\*|[\\w.+-]+/(\\*|[\\w.+-]+))( ?;[ -~]+)?");

  private Names() {}

  static String checked(String name) {
    if (!NAME.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "A name starts with a letter and goes on with letters, digits, _ . and -, got \""
              + name
              + "\"");
    }
    return name;
  }

  /** Returns the words of a path, joined by underscores. */
  static String ofPath(String path) {
    String words = VARIABLE.matcher(path).replaceAll("$1").replaceAll("[^A-Za-z0-9]+", " ").strip();
    return words.isEmpty() ? "root" : words.replace(' ', '_');
  }

  static List<String> mediaTypes(String... types) {
    for (String type : types) {
      if (!MEDIA_TYPE.matcher(type).matches()) {
        throw new IllegalArgumentException(
            "A media type looks like application/json or image/*, got \"" + type + "\"");
      }
    }
    return List.of(types);
  }
}
