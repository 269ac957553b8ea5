package dev.oneport.restful.internal.template;

import java.util.ArrayList;
import java.util.List;

/** The roots of all route groups, of which the best match owns a path. Immutable. */
final class GroupRoots {
  private final List<List<Atom>> bestFirst;
  private final TemplateTrie<Integer> ranks = new TemplateTrie<>();

  /** Throws {@link IllegalArgumentException} if a route is hidden by another group's root. */
  GroupRoots(List<? extends Route<?>> groupRoutes) {
    bestFirst =
        groupRoutes.stream()
            .map(route -> route.template().root())
            .distinct()
            .sorted(Precedence.ROOTS)
            .toList();
    for (int rank = 0; rank < bestFirst.size(); rank++) {
      List<Atom> andBelow = new ArrayList<>(bestFirst.get(rank));
      andBelow.add(Atom.ZERO_OR_MORE);
      ranks.add(andBelow, "", rank);
    }
    for (Route<?> route : groupRoutes) {
      checkReachable(route, groupRoutes);
    }
  }

  /** Returns the root that owns a path under which some route has matched. */
  List<Atom> owner(String path) {
    if (bestFirst.size() == 1) {
      return bestFirst.get(0);
    }
    int[] best = {bestFirst.size() - 1};
    ranks.find(path, (rank, segments) -> best[0] = Math.min(best[0], rank));
    return bestFirst.get(best[0]);
  }

  private void checkReachable(Route<?> route, List<? extends Route<?>> groupRoutes) {
    for (List<Atom> better : bestFirst.subList(0, bestFirst.indexOf(route.template().root()))) {
      if (covers(better, route.template())) {
        Route<?> other =
            groupRoutes.stream()
                .filter(candidate -> candidate.template().root().equals(better))
                .findFirst()
                .orElseThrow();
        throw new IllegalArgumentException(
            "Route "
                + route.describe()
                + " can never match, as its paths belong to the group that holds "
                + other.describe()
                + "; move it to that group, or change one of the roots");
      }
    }
  }

  /** Returns whether {@code root} matches the start of every path that {@code template} does. */
  private static boolean covers(List<Atom> root, PathTemplate template) {
    List<Atom> atoms = template.atoms();
    if (root.size() > atoms.size()) {
      return false;
    }
    for (int i = 0; i < root.size(); i++) {
      boolean carriesVerb = i == atoms.size() - 1 && !template.verb().isEmpty();
      boolean same = root.get(i).equals(atoms.get(i)) && !carriesVerb;
      if (!same && !root.get(i).equals(Atom.ONE)) {
        return false;
      }
    }
    return true;
  }
}
