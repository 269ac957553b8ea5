package dev.oneport.bvar;

import java.util.StringJoiner;
import java.util.stream.IntStream;

/** Writes charts in the shape that brpc's pages and scripts expect. */
final class SeriesJson {
  private SeriesJson() {}

  static String trend(String label, double[] points) {
    return of(label, IntStream.range(0, points.length).toArray(), points);
  }

  /** The label is never a user's text, so it needs no escaping. */
  static String of(String label, int[] xs, double[] ys) {
    StringJoiner json = new StringJoiner(",", "{\"label\":\"" + label + "\",\"data\":[", "]}");
    for (int i = 0; i < xs.length; i++) {
      json.add("[" + xs[i] + "," + Numbers.readable(ys[i]) + "]");
    }
    return json.toString();
  }
}
