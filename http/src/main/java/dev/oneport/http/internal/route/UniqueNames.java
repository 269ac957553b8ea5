package dev.oneport.http.internal.route;

import java.util.Set;

/** Numbers names that would be the same. */
public final class UniqueNames {
  private UniqueNames() {}

  /** Returns {@code wanted}, numbered if need be, and adds that to {@code taken}. */
  public static String claim(String wanted, Set<String> taken) {
    String name = wanted;
    for (int number = 2; !taken.add(name); number++) {
      name = wanted + "_" + number;
    }
    return name;
  }
}
