package dev.oneport.http.internal.openapi;

import dev.oneport.http.internal.route.HttpRoute;
import dev.oneport.http.internal.route.UniqueNames;
import dev.oneport.restful.internal.template.Atom;
import dev.oneport.restful.internal.template.PathTemplate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/**
 * A route's path as OpenAPI writes it, where each parameter stands for one wildcard.
 *
 * @param shape the path with {@code {}} for each parameter; OpenAPI allows one path per shape
 */
record Place(String shape, List<Wildcard> wildcards) {
  /**
   * One parameter.
   *
   * @param variable the index of the template's variable that is just this wildcard, or -1
   * @param pattern a regular expression for the value, or the empty string
   */
  record Wildcard(String name, String description, int variable, String pattern, boolean spans) {}

  private static final String SPANS = "Any number of segments.";

  static Place of(HttpRoute route) {
    PathTemplate template = route.template();
    if (template != null) {
      return of(template);
    }
    String path = route.path();
    if (route.kind() == HttpRoute.Kind.DEFAULT_URL && path.endsWith("/default_method")) {
      path = path.substring(0, path.lastIndexOf('/')) + "/*";
    }
    return new Place(
        escape(path).replace("*", "{}"),
        path.contains("*") ? List.of(new Wildcard("unresolved", SPANS, -1, "", true)) : List.of());
  }

  private static Place of(PathTemplate template) {
    StringJoiner shape = new StringJoiner("/", "/", "");
    List<Wildcard> wildcards = new ArrayList<>();
    Set<String> names = new HashSet<>();
    template.variables().forEach(variable -> names.add(variable.name()));
    for (int i = 0; i < template.atoms().size(); i++) {
      Atom atom = template.atoms().get(i);
      if (atom.kind() == Atom.Kind.LITERAL) {
        shape.add(escape(atom.text().replace("%", "%25")).replace("/", "%2F"));
      } else {
        shape.add("{}");
        wildcards.add(wildcard(template, i, names));
      }
    }
    return new Place(shape + (template.verb().isEmpty() ? "" : ":" + template.verb()), wildcards);
  }

  private static Wildcard wildcard(PathTemplate template, int index, Set<String> taken) {
    Atom atom = template.atoms().get(index);
    String pattern = atom.kind() == Atom.Kind.REGEX ? "^(?:" + atom.text() + ")$" : "";
    String description = atom.takesRest() ? SPANS : "";
    for (int i = 0; i < template.variables().size(); i++) {
      PathTemplate.Variable variable = template.variables().get(i);
      if (variable.start() == index && variable.end() == index + 1) {
        return new Wildcard(variable.name(), description, i, pattern, atom.takesRest());
      }
      if (variable.start() <= index && index < variable.end()) {
        description = ("Part of " + variable.name() + ". " + description).strip();
      }
    }
    Atom before = index == 0 ? atom : template.atoms().get(index - 1);
    boolean named = before.kind() == Atom.Kind.LITERAL && before.text().matches("[\\w-]+");
    String name = UniqueNames.claim(named ? before.text() + "_id" : "segment", taken);
    return new Wildcard(name, description, -1, pattern, atom.takesRest());
  }

  private static String escape(String literal) {
    return literal
        .replace("{", "%7B")
        .replace("}", "%7D")
        .replace("?", "%3F")
        .replace("#", "%23")
        .replace(" ", "%20");
  }

  /** Returns the path with the parameters' names. */
  String path() {
    StringBuilder path = new StringBuilder(shape);
    for (Wildcard wildcard : wildcards) {
      int at = path.indexOf("{}");
      path.replace(at, at + 2, "{" + wildcard.name() + "}");
    }
    return path.toString();
  }

  boolean spans() {
    return wildcards.stream().anyMatch(Wildcard::spans);
  }
}
