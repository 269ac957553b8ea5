package dev.oneport.restful.internal.template;

import java.util.List;

/**
 * A parsed HttpRule template or route-group expression, ready for a {@link RouteTable}. Its parts
 * are visible so that documentation can be generated from them. Immutable.
 */
public final class PathTemplate {
  /**
   * A named capture of the atoms from {@code start} up to but not including {@code end}.
   *
   * @param name a dotted field path in an HttpRule template; a plain name in a route expression
   */
  public record Variable(String name, int start, int end) {}

  static final int NOT_IN_A_GROUP = -1;

  private final String text;
  private final List<Atom> atoms;
  private final List<Variable> variables;
  private final String verb;
  private final int rootLength;

  PathTemplate(
      String text, List<Atom> atoms, List<Variable> variables, String verb, int rootLength) {
    this.text = text;
    this.atoms = List.copyOf(atoms);
    this.variables = List.copyOf(variables);
    this.verb = verb;
    this.rootLength = rootLength;
  }

  /**
   * Parses an HttpRule template such as {@code /v1/{name=files/**}:stat}.
   *
   * @throws IllegalArgumentException with a message that quotes it and says what to change
   */
  public static PathTemplate ofRule(String template) {
    return new RuleTemplateParser(template).parse();
  }

  /**
   * Parses a route of a group, as go-restful writes it: literals, {@code {id}}, {@code {id:regex}},
   * a final {@code {tail:*}}, and a final {@code :verb} of letters. Extra slashes mean nothing in
   * either argument, nor at the two ends of a request's path.
   *
   * @param root the group's root path, which may hold variables but no tail and no verb
   * @param path the route's path below the root; may be empty
   * @throws IllegalArgumentException with a message that quotes both and says what to change
   */
  public static PathTemplate ofRoute(String root, String path) {
    return new RouteExpressionParser(root, path).parse();
  }

  /** Returns the steps from left to right; none for {@code /}. */
  public List<Atom> atoms() {
    return atoms;
  }

  /** Returns the variables from left to right, which is also the order of their captures. */
  public List<Variable> variables() {
    return variables;
  }

  /** Returns the verb without its colon, or the empty string. */
  public String verb() {
    return verb;
  }

  boolean inGroup() {
    return rootLength != NOT_IN_A_GROUP;
  }

  /** Returns the atoms of the group's root; only for a template that is in a group. */
  List<Atom> root() {
    return atoms.subList(0, rootLength);
  }

  /** Returns the template as written; for a route, the root and the path joined. */
  @Override
  public String toString() {
    return text;
  }
}
