package dev.oneport.restful.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;

/**
 * One {@code PATH => method} item of a service's mapping string.
 *
 * @param item the item as written, for messages
 * @param path the normalized path; {@code /} if it has no segments
 */
record Mapping(String service, String item, String path, String method) {

  /** Parses a comma-separated list, or throws {@link IllegalArgumentException}. */
  static List<Mapping> parseAll(String service, String mappings) {
    String list = mappings.strip();
    List<Mapping> parsed = new ArrayList<>();
    for (String item : list.split(",", -1)) {
      if (!item.isEmpty()) {
        if (item.isBlank()) {
          throw invalid(service, list, "has a blank item; remove the extra comma");
        }
        parsed.add(parse(service, item.strip()));
      }
    }
    if (parsed.isEmpty() && !list.isEmpty()) {
      throw invalid(service, list, "has only commas; write PATH => method, or pass \"\" for none");
    }
    return parsed;
  }

  private static Mapping parse(String service, String item) {
    int arrow = item.indexOf("=>");
    if (arrow < 0) {
      throw invalid(service, item, "has no arrow; write PATH => method");
    }
    String method = item.substring(arrow + 2).strip();
    while (arrow > 0 && item.charAt(arrow - 1) == '=') {
      arrow--;
    }
    String path = item.substring(0, arrow).strip();
    if (path.isEmpty()) {
      throw invalid(service, item, "has no path; write one before the arrow");
    }
    if (method.isEmpty()) {
      throw invalid(service, item, "has no method name; write one after the arrow");
    }
    if (method.contains("=>")) {
      throw invalid(service, item, "has two arrows; put a comma between mappings");
    }
    if (path.chars().anyMatch(c -> c <= ' ' || c == 0x7F || c == '?' || c == '#')) {
      throw invalid(
          service,
          item,
          "has a space, '?', '#' or control character in its path; remove or percent-encode it");
    }
    int star = path.indexOf('*');
    if (star != path.lastIndexOf('*')) {
      throw invalid(service, item, "has more than one '*'; keep one, which can span segments");
    }
    if (star > 0 && path.charAt(star - 1) != '/') {
      throw invalid(
          service, item, "has text before '*' in a segment; put '*' first or right after a slash");
    }
    String normal = Paths.normalize(path);
    return new Mapping(service, item, normal.isEmpty() ? "/" : normal, method);
  }

  /** Returns the path as a request holds it: one char per UTF-8 byte, and normalized. */
  String wirePath() {
    return Paths.normalize(new String(path.getBytes(UTF_8), ISO_8859_1));
  }

  /** Returns the literal first segment, which {@code /} and global patterns lack: then empty. */
  String root() {
    return path.startsWith("/*") ? "" : Paths.firstSegment(wirePath());
  }

  /** Returns the failure to throw; {@code problem} continues a sentence about this mapping. */
  IllegalArgumentException invalid(String problem) {
    return invalid(service, item, problem);
  }

  private static IllegalArgumentException invalid(String service, String item, String problem) {
    return new IllegalArgumentException(
        "Mapping \"" + item + "\" of service " + service + " " + problem);
  }
}
