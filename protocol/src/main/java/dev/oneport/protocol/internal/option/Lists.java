package dev.oneport.protocol.internal.option;

import java.util.List;
import java.util.stream.Stream;

/** Makes longer copies of immutable lists. */
public final class Lists {
  private Lists() {}

  public static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  /** Refuses null. */
  public static <T> List<T> appended(List<T> list, T last) {
    return joined(list, List.of(last));
  }
}
