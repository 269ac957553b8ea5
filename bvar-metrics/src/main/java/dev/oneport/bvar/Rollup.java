package dev.oneport.bvar;

/** How the points of one level of a history combine into a point of the next. */
enum Rollup {
  MEAN,
  MAX,
  MIN;

  /** Folds in {@code point}, the {@code nth} (from 1) of those that make up {@code soFar}. */
  double fold(double soFar, double point, int nth) {
    if (nth == 1) {
      return point;
    }
    return switch (this) {
      case MEAN -> soFar + (point - soFar) / nth;
      case MAX -> Math.max(soFar, point);
      case MIN -> Math.min(soFar, point);
    };
  }
}
