package dev.oneport.http.internal.form;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A header's value with its parameters, such as {@code form-data; name="a;b"}.
 *
 * @param value what precedes the parameters, in lower case
 * @param parameters unquoted, by lower-case name
 */
public record HeaderValue(String value, Map<String, String> parameters) {
  /** Parses leniently: what is not a parameter is skipped, and the first of a name counts. */
  public static HeaderValue parse(String text) {
    Map<String, String> parameters = new HashMap<>();
    int valueEnd = find(text, 0, ";");
    int at = valueEnd;
    while (at < text.length()) {
      int nameEnd = find(text, at + 1, "=;");
      if (!text.startsWith("=", nameEnd)) {
        at = nameEnd;
        continue;
      }
      String name = text.substring(at + 1, nameEnd).strip().toLowerCase(Locale.ROOT);
      StringBuilder value = new StringBuilder();
      if (text.startsWith("\"", nameEnd + 1)) {
        at = find(text, unquote(text, nameEnd + 2, value), ";");
      } else {
        at = find(text, nameEnd, ";");
        value.append(text.substring(nameEnd + 1, at).strip());
      }
      parameters.putIfAbsent(name, value.toString());
    }
    return new HeaderValue(
        text.substring(0, valueEnd).strip().toLowerCase(Locale.ROOT), parameters);
  }

  /** Returns the parameter of a lower-case name, or null. */
  public @Nullable String parameter(String name) {
    return parameters.get(name);
  }

  /** Other backslashes stay, because clients on Windows send paths unescaped. */
  private static int unquote(String text, int start, StringBuilder out) {
    int at = start;
    for (; at < text.length() && text.charAt(at) != '"'; at++) {
      if (text.startsWith("\\\"", at) || text.startsWith("\\\\", at)) {
        at++;
      }
      out.append(text.charAt(at));
    }
    return at;
  }

  private static int find(String text, int from, String stops) {
    int at = from;
    while (at < text.length() && stops.indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return at;
  }
}
