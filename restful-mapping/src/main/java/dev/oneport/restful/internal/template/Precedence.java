package dev.oneport.restful.internal.template;

import java.util.Comparator;
import java.util.List;

/** Orders things that match the same path, best first. {@link RouteTable} words these rules. */
final class Precedence {
  private static final Comparator<Route<?>> SHAPE_THEN_METHOD =
      Comparator.<Route<?>, List<Atom>>comparing(r -> r.template().atoms(), Precedence::leftToRight)
          .thenComparingInt(r -> -r.template().verb().length())
          .thenComparing(r -> r.method().equals(Route.ANY_METHOD))
          .thenComparing(r -> !r.conditional())
          .thenComparingInt(Route::sequence);

  /** Among HttpRules, and between one of them and a group's route. */
  static final Comparator<Route<?>> RULES =
      Comparator.<Route<?>, Boolean>comparing(r -> r.template().verb().isEmpty())
          .thenComparing(SHAPE_THEN_METHOD);

  /** Among the routes under one root. */
  static final Comparator<Route<?>> GROUP_ROUTES =
      Comparator.<Route<?>>comparingInt(
              r -> -literals(r.template().atoms()) - (r.template().verb().isEmpty() ? 0 : 1))
          .thenComparingInt(r -> -r.template().variables().size())
          .thenComparing(SHAPE_THEN_METHOD);

  /** Among the roots of groups. */
  static final Comparator<List<Atom>> ROOTS =
      Comparator.<List<Atom>>comparingInt(root -> -literals(root))
          .thenComparingInt(root -> -root.size())
          .thenComparing(Precedence::leftToRight);

  private Precedence() {}

  private static int leftToRight(List<Atom> a, List<Atom> b) {
    for (int i = 0; i < Math.min(a.size(), b.size()); i++) {
      int order = a.get(i).kind().compareTo(b.get(i).kind());
      if (order != 0) {
        return order;
      }
    }
    return Integer.compare(a.size(), b.size());
  }

  private static int literals(List<Atom> atoms) {
    int count = 0;
    for (Atom atom : atoms) {
      if (atom.kind() == Atom.Kind.LITERAL) {
        count++;
      }
    }
    return count;
  }
}
