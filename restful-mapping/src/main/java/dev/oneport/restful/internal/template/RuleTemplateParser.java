package dev.oneport.restful.internal.template;

import static dev.oneport.restful.internal.template.TemplateParts.isAlphanumericOr;

/** Parses one HttpRule path template. */
final class RuleTemplateParser {
  private static final String PATH_PUNCTUATION = "-._~!$&'()*+,;=:@%";

  private final String text;
  private final TemplateParts parts;
  private String verb = "";

  RuleTemplateParser(String text) {
    this.text = text;
    this.parts = new TemplateParts(text);
  }

  PathTemplate parse() {
    if (!text.startsWith("/")) {
      throw parts.invalid("does not start with a slash; write \"/" + text + "\"");
    }
    int slash = text.equals("/") ? 1 : 0;
    while (slash < text.length()) {
      slash = text.startsWith("{", slash + 1) ? parseVariable(slash + 1) : parseAtom(slash + 1);
    }
    return parts.build(verb, PathTemplate.NOT_IN_A_GROUP);
  }

  /** Returns the index of the next slash, or the text's length. So does {@link #parseVariable}. */
  private int parseAtom(int start) {
    int slash = text.indexOf('/', start);
    if (slash >= 0) {
      addAtom(text.substring(start, slash));
      return slash;
    }
    int colon = text.lastIndexOf(':');
    addAtom(text.substring(start, colon < start ? text.length() : colon));
    return colon < start ? text.length() : parseVerb(colon);
  }

  private int parseVariable(int open) {
    int close = text.indexOf('}', open);
    if (close < 0) {
      throw parts.invalid("has an unclosed variable; add the '}'");
    }
    String inside = text.substring(open + 1, close);
    if (inside.contains("{")) {
      throw parts.invalid("has a variable inside another; close the first before the second");
    }
    int equals = inside.indexOf('=');
    String field = equals < 0 ? inside : inside.substring(0, equals);
    String pattern = equals < 0 ? "*" : inside.substring(equals + 1);
    checkFieldPath(field);
    if (pattern.startsWith("/")) {
      String fixed = text.substring(0, open) + "{" + field + "=" + pattern.replaceFirst("/+", "");
      throw parts.invalid(
          "starts a variable's pattern with a slash, which a variable never captures; write \""
              + fixed
              + text.substring(close)
              + "\"");
    }
    int start = parts.atomCount();
    for (String atom : pattern.split("/", -1)) {
      addAtom(atom);
    }
    parts.capture(field, start);
    int next = close + 1;
    if (next == text.length() || text.charAt(next) == '/') {
      return next;
    }
    if (text.charAt(next) != ':') {
      throw parts.invalid("has text after a variable; only a slash or a final :verb may follow");
    }
    return parseVerb(next);
  }

  private int parseVerb(int colon) {
    verb = text.substring(colon + 1);
    if (verb.isEmpty()) {
      throw parts.invalid("ends in a colon; add the verb or remove the colon");
    }
    if (verb.contains("/")) {
      throw parts.invalid("goes on after its verb; put the verb last");
    }
    checkText(verb);
    return text.length();
  }

  private void addAtom(String atom) {
    switch (atom) {
      case "" -> throw parts.invalid("has an empty segment; remove the slash or add a name to it");
      case "*" -> parts.add(Atom.ONE);
      case "**" -> parts.add(Atom.ZERO_OR_MORE);
      default -> {
        checkText(atom);
        parts.addLiteral(atom);
      }
    }
  }

  private void checkText(String literal) {
    for (int c : literal.codePoints().toArray()) {
      if (c == '{' || c == '}') {
        throw parts.invalid("has a brace inside a segment; a variable must take whole segments");
      }
      if (c == '?') {
        throw parts.invalid("has a query; remove it, as query keys fill fields by their names");
      }
      if (!isAlphanumericOr(PATH_PUNCTUATION, c)) {
        throw parts.invalid("holds '" + Character.toString(c) + "'; remove or percent-encode it");
      }
    }
  }

  private void checkFieldPath(String field) {
    for (String name : field.split("\\.", -1)) {
      if (name.isEmpty() || !name.chars().allMatch(c -> isAlphanumericOr("_", c))) {
        throw parts.invalid(
            "has the variable \""
                + field
                + "\", which is not a field path; write {field}, {field.inner} or {field=a/*}");
      }
    }
  }
}
