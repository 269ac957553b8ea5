package dev.oneport.restful.internal.template;

import static dev.oneport.restful.internal.template.TemplateParts.isAlphanumericOr;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Parses a route group's root and the path of one of its routes. */
final class RouteExpressionParser {
  private final List<String> segments = new ArrayList<>();
  private final int rootLength;
  private final TemplateParts parts;

  RouteExpressionParser(String root, String path) {
    split(root);
    rootLength = segments.size();
    split(path);
    parts = new TemplateParts("/" + String.join("/", segments));
  }

  PathTemplate parse() {
    String verb = "";
    for (int i = 0; i < segments.size(); i++) {
      String segment = segments.get(i);
      boolean inRoot = i < rootLength;
      int colon = segment.lastIndexOf(':');
      if (i == segments.size() - 1 && !inRoot && colon >= 0 && isVerb(segment, colon + 1)) {
        if (colon == 0) {
          throw parts.invalid(
              "has the segment \""
                  + segment
                  + "\"; write a variable as {name}, and a verb straight after its segment");
        }
        verb = segment.substring(colon + 1);
        segment = segment.substring(0, colon);
      }
      if (segment.startsWith("{")) {
        addVariable(segment, inRoot);
      } else {
        addLiteral(segment);
      }
    }
    return parts.build(verb, rootLength);
  }

  /** Cuts at slashes, but not at those inside a variable's regular expression. */
  private void split(String path) {
    int start = 0;
    while (start < path.length()) {
      int close = path.charAt(start) == '{' ? closingBrace(path, start) : -1;
      int slash = path.indexOf('/', Math.max(start, close));
      int end = slash < 0 ? path.length() : slash;
      if (end > start) {
        segments.add(path.substring(start, end));
      }
      start = end + 1;
    }
  }

  private static int closingBrace(String text, int open) {
    int depth = 0;
    int next = open;
    while (next < text.length()) {
      char c = text.charAt(next);
      if (c == '{') {
        depth++;
      } else if (c == '}' && --depth == 0) {
        return next;
      }
      next += c == '\\' ? 2 : 1;
    }
    return -1;
  }

  private static boolean isVerb(String segment, int start) {
    return start < segment.length()
        && segment.substring(start).chars().allMatch(TemplateParts::isAsciiLetter);
  }

  private void addVariable(String segment, boolean inRoot) {
    int close = closingBrace(segment, 0);
    if (close < 0) {
      throw parts.invalid("has an unclosed variable; add the '}', or escape a lone '{' as \\{");
    }
    if (close != segment.length() - 1) {
      throw parts.invalid(
          "has text after a variable; only a route's final :verb of letters may follow, so match"
              + " other text with {name:regex}");
    }
    int colon = segment.indexOf(':');
    String name = segment.substring(1, colon < 0 ? close : colon).strip();
    if (name.isEmpty() || !name.chars().allMatch(c -> isAlphanumericOr("_-.", c))) {
      throw parts.invalid(
          "has the variable " + segment + "; write {name}, {name:regex} or {name:*}");
    }
    Atom atom = colon < 0 ? Atom.ONE : constrained(segment.substring(colon + 1, close).strip());
    if (inRoot && atom.takesRest()) {
      throw parts.invalid("has " + segment + " in the group's root; move it to the route");
    }
    parts.add(atom);
    parts.capture(name, parts.atomCount() - 1);
  }

  private Atom constrained(String expression) {
    if (expression.equals("*")) {
      return Atom.ONE_OR_MORE;
    }
    if (expression.isEmpty()) {
      throw parts.invalid("has an empty regular expression; write one, or remove the colon");
    }
    try {
      return new Atom(Atom.Kind.REGEX, Pattern.compile(expression).pattern());
    } catch (PatternSyntaxException e) {
      throw parts.invalid(
          "has the invalid regular expression \"" + expression + "\": " + e.getDescription());
    }
  }

  private void addLiteral(String segment) {
    if (segment.equals("*") || segment.equals("**")) {
      throw parts.invalid("has a bare wildcard; write {name} for a segment, {name:*} for the rest");
    }
    if (segment.contains("{") || segment.contains("}")) {
      throw parts.invalid("has a brace inside a segment; match the whole one with {name:regex}");
    }
    if (segment.chars().anyMatch(c -> c < ' ' || c == '?' || c == '#')) {
      throw parts.invalid("holds '?', '#' or a control character; remove or percent-encode it");
    }
    parts.addLiteral(segment);
  }
}
