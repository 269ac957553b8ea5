package dev.oneport.bvar;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A variable's past by second, minute, hour and day. Thread-safe. */
final class History implements Sampler.Task {
  private static final int POINTS = 174;

  private final Variable source;
  private final Level[] finestFirst = {new Level(60), new Level(60), new Level(24), new Level(30)};

  History(Variable source) {
    this.source = source;
  }

  @Override
  public void sample(long nowNanos) {
    double point = source.historyPoint(); // May run a user's code, so it stays outside the lock.
    append(Double.isFinite(point) ? point : 0);
  }

  private synchronized void append(double second) {
    double point = second;
    for (Level level : finestFirst) {
      if (!level.append(point, source.rollup())) {
        return;
      }
      point = level.rolledUp;
    }
  }

  synchronized double[] points() {
    double[] points = new double[POINTS];
    int end = POINTS;
    for (Level level : finestFirst) {
      end -= level.size;
      level.copyOldestFirst(points, end);
    }
    return points;
  }

  /** A ring of points that takes no array for as long as all of them are equal. */
  private static final class Level {
    final int size;
    double rolledUp;
    private int next;
    private int filled;
    private double constant;
    private double @Nullable [] ring;

    Level(int size) {
      this.size = size;
    }

    /** Returns true when a lap ends; {@link #rolledUp} is then a point for the next level. */
    boolean append(double point, Rollup rollup) {
      if (filled == 0) {
        constant = point;
      }
      if (ring == null && point != constant) {
        ring = new double[size];
        Arrays.fill(ring, 0, filled, constant);
      }
      if (ring != null) {
        ring[next] = point;
      }
      rolledUp = rollup.fold(rolledUp, point, next + 1);
      filled = Math.min(filled + 1, size);
      next = (next + 1) % size;
      return next == 0;
    }

    void copyOldestFirst(double[] target, int offset) {
      for (int i = size - filled; i < size; i++) {
        target[offset + i] = ring == null ? constant : ring[(next + i) % size];
      }
    }
  }
}
