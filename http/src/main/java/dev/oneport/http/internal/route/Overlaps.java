package dev.oneport.http.internal.route;

import static java.util.Objects.requireNonNull;

import dev.oneport.restful.internal.binding.RuleBinder;
import dev.oneport.restful.internal.template.Atom;
import dev.oneport.restful.internal.template.PathTemplate;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Finds templates that collide with other kinds of route. Immutable. */
final class Overlaps {
  private final Set<String> reserved;
  private final BrpcRoutes brpc;

  Overlaps(Set<String> reserved, BrpcRoutes brpc) {
    this.reserved = reserved;
    this.brpc = brpc;
  }

  /**
   * Returns false for a rule that only repeats its own method's default URL, and so adds nothing.
   *
   * @throws IllegalArgumentException naming both sides, if one would hide the other
   */
  boolean check(HttpRoute route) {
    PathTemplate template = requireNonNull(route.template());
    List<Atom> atoms = template.atoms();
    boolean verbInFirstSegment = atoms.size() == 1 && !template.verb().isEmpty();
    String first = atoms.isEmpty() ? "" : atoms.get(0).text();
    if ((atoms.isEmpty() || isLiteral(atoms.get(0)))
        && !verbInFirstSegment
        && reserved.contains(first)) {
      throw conflict(
          route,
          "the built-in page /" + first,
          "change the path, move the built-in pages under a prefix, or switch that page off");
    }
    if (!template.verb().isEmpty() || !atoms.stream().allMatch(Overlaps::isLiteral)) {
      return true;
    }
    String path = atoms.stream().map(Atom::text).collect(Collectors.joining("/", "/", ""));
    Routing.Found exact = brpc.findExact(path);
    if (exact != null) {
      if (exact.route().method() == route.method() && bindsLikeDefaultUrl(route.rule())) {
        return false;
      }
      throw conflict(route, "the default URL of " + exact.route().method(), "change the path");
    }
    for (HttpRoute mapping : brpc.routes()) {
      if (mapping.path().equals(path) && mapping.method() != route.method()) {
        throw conflict(
            route, "the mapping " + path + " of " + mapping.method(), "change one of the paths");
      }
    }
    return true;
  }

  private static boolean isLiteral(Atom atom) {
    return atom.kind() == Atom.Kind.LITERAL;
  }

  private static boolean bindsLikeDefaultUrl(@Nullable RuleBinder rule) {
    return rule != null && rule.bodyField() == null && rule.responseField() == null;
  }

  private static IllegalArgumentException conflict(HttpRoute route, String other, String remedy) {
    return new IllegalArgumentException(
        "The route " + route + " collides with " + other + "; " + remedy);
  }
}
