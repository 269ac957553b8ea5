package dev.oneport.protocol.json;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds a repeated key in one map. It compares wire bytes, so "1" and "1.0" are the same key. */
final class MapKeys {
  private static final int FEW = 8;

  private final WireWriter wire;
  private final int[] firstRanges = new int[2 * FEW];
  private int used;
  private @Nullable Set<String> all; // String keys keep a HashSet quick under crafted collisions.

  MapKeys(WireWriter wire) {
    this.wire = wire;
  }

  /** Adds the key that has been written from {@code from} on. */
  void add(int from) {
    if (!addRange(from, wire.size())) {
      throw new Fault("the map has this key twice");
    }
  }

  private boolean addRange(int from, int to) {
    if (used < firstRanges.length) {
      for (int i = 0; i < used; i += 2) {
        if (wire.rangesEqual(from, to, firstRanges[i], firstRanges[i + 1])) {
          return false;
        }
      }
      firstRanges[used++] = from;
      firstRanges[used++] = to;
      return true;
    }
    if (all == null) {
      all = new HashSet<>();
      for (int i = 0; i < used; i += 2) {
        all.add(wire.copyRange(firstRanges[i], firstRanges[i + 1]));
      }
    }
    return all.add(wire.copyRange(from, to));
  }
}
