package dev.oneport.restful.internal.template;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/** The routes that match one path, whatever their HTTP methods. Confined to the request. */
public final class RouteMatch<T> {
  private final List<Candidate<T>> rules;
  private final List<Candidate<T>> groupRoutes;

  /** Takes both lists, each sorted best first. */
  RouteMatch(List<Candidate<T>> rules, List<Candidate<T>> groupRoutes) {
    this.rules = rules;
    this.groupRoutes = groupRoutes;
  }

  /**
   * Returns the routes that take an HTTP method, best first. HEAD gets GET's routes; if a route
   * names HEAD itself, they come after those that take HEAD.
   */
  public List<Candidate<T>> candidates(String method) {
    if (!method.equals("HEAD")) {
      return taking(method);
    }
    List<Candidate<T>> forHead = taking("HEAD");
    List<Candidate<T>> forGet = taking("GET");
    if (forHead.stream().noneMatch(candidate -> candidate.route().method().equals("HEAD"))) {
      return forGet;
    }
    forGet.removeIf(candidate -> candidate.route().method().equals(Route.ANY_METHOD));
    forHead.addAll(forGet);
    return forHead;
  }

  /**
   * Returns the sorted methods for an {@code Allow} header, with HEAD wherever there is GET. If it
   * is empty, the path is not this table's: no 405. A route for any method adds {@code *}; ask only
   * when no candidate was eligible, and then it cannot appear.
   *
   * @param eligible whether a route's conditions hold, as one whose conditions fail does not count
   */
  public List<String> allowedMethods(Predicate<? super T> eligible) {
    Set<String> methods = new TreeSet<>();
    for (List<Candidate<T>> candidates : List.of(rules, groupRoutes)) {
      for (Candidate<T> candidate : candidates) {
        if (eligible.test(candidate.target())) {
          methods.add(candidate.route().method());
        }
      }
    }
    if (methods.contains("GET")) {
      methods.add("HEAD");
    }
    return List.copyOf(methods);
  }

  /** Merges the two lists, so that each kind keeps its own order. */
  private List<Candidate<T>> taking(String method) {
    List<Candidate<T>> merged = new ArrayList<>(rules.size() + groupRoutes.size());
    int rule = next(rules, 0, method);
    int route = next(groupRoutes, 0, method);
    while (rule < rules.size() || route < groupRoutes.size()) {
      if (route == groupRoutes.size()
          || (rule < rules.size() && beats(rules.get(rule), groupRoutes.get(route)))) {
        merged.add(rules.get(rule));
        rule = next(rules, rule + 1, method);
      } else {
        merged.add(groupRoutes.get(route));
        route = next(groupRoutes, route + 1, method);
      }
    }
    return merged;
  }

  private boolean beats(Candidate<T> a, Candidate<T> b) {
    return Precedence.RULES.compare(a.route(), b.route()) < 0;
  }

  private int next(List<Candidate<T>> candidates, int start, String method) {
    for (int i = start; i < candidates.size(); i++) {
      String taken = candidates.get(i).route().method();
      if (taken.equals(method) || taken.equals(Route.ANY_METHOD)) {
        return i;
      }
    }
    return candidates.size();
  }
}
