package dev.oneport.restful.internal.template;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Matches a path against HttpRule templates and route-group expressions at once. Immutable and
 * thread-safe: to add or remove a group at run time, build a new table and swap it in.
 *
 * <pre>{@code
 * RouteMatch<Handler> match = table.match(rawPath);
 * for (Candidate<Handler> candidate : match.candidates(httpMethod)) {
 *   if (candidate.target().accepts(request)) { // Conditions, consumes and produces.
 *     return candidate.target().serve(request, candidate.captures());
 *   }
 * }
 * // No candidate's conditions held: try brpc's rules, then 405 if this is not empty, else 404.
 * List<String> allow = match.allowedMethods(handler -> handler.conditionsHold(request));
 * }</pre>
 *
 * <p>The order of candidates:
 *
 * <ul>
 *   <li>Among HttpRules, a template with a verb is first. Then the leftmost atom that differs
 *       decides, in the order of {@link Atom.Kind}, and having ended beats {@code **}.
 *   <li>Among route groups, only the best root that matches the start of the path takes part: most
 *       literals, then longest. Its routes go by most literals (a verb counts as one), then most
 *       variables, then the leftmost atom that differs.
 *   <li>The two lists are merged by the HttpRule order.
 *   <li>Ties: a named method before {@code *}, conditional before unconditional, then as added.
 * </ul>
 *
 * <p>A match takes time linear in the path's length. Routes that have stopped matching cost
 * nothing, however many there are; only distinct regular expressions in the same place are tried
 * one by one. A segment on which an expression would take more than linear time does not match it.
 *
 * @param <T> whatever the caller wants back for a route
 */
public final class RouteTable<T> {
  private static final Comparator<Candidate<?>> RULE_ORDER =
      Comparator.comparing(Candidate::route, Precedence.RULES);
  private static final Comparator<Candidate<?>> GROUP_ORDER =
      Comparator.comparing(Candidate::route, Precedence.GROUP_ROUTES);

  private final RouteMatch<T> noMatch = new RouteMatch<>(List.of(), List.of());
  private final TemplateTrie<Route<T>> rules = new TemplateTrie<>();
  private final TemplateTrie<Route<T>> groupRoutes = new TemplateTrie<>();
  private final GroupRoots roots;
  private final boolean hasRules;
  private final boolean hasGroups;

  private RouteTable(List<Route<T>> routes) {
    for (Route<T> route : routes) {
      PathTemplate template = route.template();
      (template.inGroup() ? groupRoutes : rules).add(template.atoms(), template.verb(), route);
    }
    List<Route<T>> inGroups = routes.stream().filter(route -> route.template().inGroup()).toList();
    roots = new GroupRoots(inGroups);
    hasRules = inGroups.size() < routes.size();
    hasGroups = !inGroups.isEmpty();
  }

  /** Returns an empty builder. */
  public static <T> Builder<T> builder() {
    return new Builder<>();
  }

  /**
   * Returns the routes that match a path. Never throws: a broken escape matches no literal, and is
   * reported by {@link Candidate#captures}.
   *
   * @param rawPath not decoded, without the query, one char per wire byte
   */
  public RouteMatch<T> match(String rawPath) {
    if (!rawPath.startsWith("/")) {
      return noMatch;
    }
    List<Candidate<T>> fromRules = hasRules ? find(rules, rawPath, RULE_ORDER) : List.of();
    List<Candidate<T>> fromGroups = hasGroups ? findInGroups(trimSlashes(rawPath)) : List.of();
    return fromRules.isEmpty() && fromGroups.isEmpty()
        ? noMatch
        : new RouteMatch<>(fromRules, fromGroups);
  }

  private List<Candidate<T>> findInGroups(String path) {
    List<Candidate<T>> found = find(groupRoutes, path, GROUP_ORDER);
    if (!found.isEmpty()) {
      List<Atom> owner = roots.owner(path);
      found.removeIf(candidate -> !candidate.route().template().root().equals(owner));
    }
    return found;
  }

  private List<Candidate<T>> find(
      TemplateTrie<Route<T>> trie, String path, Comparator<Candidate<?>> order) {
    List<Candidate<T>> found = new ArrayList<>();
    trie.find(path, (route, segments) -> found.add(new Candidate<>(route, segments)));
    found.sort(order);
    return found;
  }

  /** Leaves one slash in front and none behind. */
  private static String trimSlashes(String path) {
    int end = path.length();
    while (end > 1 && path.charAt(end - 1) == '/') {
      end--;
    }
    int start = 0;
    while (start + 1 < end && path.charAt(start + 1) == '/') {
      start++;
    }
    return path.substring(start, end);
  }

  /** Collects routes. Not thread-safe. */
  public static final class Builder<T> {
    private record Shape(String method, List<Atom> atoms, String verb) {}

    private final List<Route<T>> routes = new ArrayList<>();

    private Builder() {}

    /**
     * Adds a route that takes every request it matches: an HttpRule, or a group's route with no
     * conditions, consumes or produces.
     *
     * @param method an HTTP method, or {@code *} for any
     * @param owner names the route in errors, such as {@code method pkg.Library.GetBook}
     */
    public Builder<T> add(String method, PathTemplate template, T target, String owner) {
      routes.add(new Route<>(method, template, target, owner, false, routes.size()));
      return this;
    }

    /**
     * Like {@link #add}, for a route that the caller may pass over. Any number of these can share a
     * method and a shape, with each other and with one unconditional route.
     */
    public Builder<T> addConditional(String method, PathTemplate template, T target, String owner) {
      routes.add(new Route<>(method, template, target, owner, true, routes.size()));
      return this;
    }

    /**
     * Returns the table.
     *
     * @throws IllegalArgumentException naming both sides, if two unconditional routes have the same
     *     method, atoms and verb, or if all paths of a route belong to another group's root
     */
    public RouteTable<T> build() {
      Map<Shape, Route<T>> taken = new HashMap<>();
      for (Route<T> route : routes) {
        Shape shape = new Shape(route.method(), route.template().atoms(), route.template().verb());
        Route<T> first = route.conditional() ? null : taken.putIfAbsent(shape, route);
        if (first != null) {
          throw new IllegalArgumentException(
              "Routes "
                  + first.describe()
                  + " and "
                  + route.describe()
                  + " match the same requests; change the method, path or verb of one");
        }
      }
      return new RouteTable<>(routes);
    }
  }
}
