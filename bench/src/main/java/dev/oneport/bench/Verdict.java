package dev.oneport.bench;

/** Words a measured figure against its target. */
final class Verdict {
  private Verdict() {}

  static String atLeast(double target, String what, double figure) {
    return line(what, figure, ">=", target, figure >= target);
  }

  static String atMost(double target, String what, double figure) {
    return line(what, figure, "<=", target, figure <= target);
  }

  private static String line(
      String what, double figure, String relation, double target, boolean met) {
    return Table.format(
        "  %-6s %-44s %7.2f  target %s %.2f",
        met ? "met" : "MISSED", what, figure, relation, target);
  }
}
