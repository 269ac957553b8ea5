package dev.oneport.http.internal.route;

/** The two parts of a request target. */
public final class Targets {
  private Targets() {}

  public static String path(String target) {
    int mark = target.indexOf('?');
    return mark < 0 ? target : target.substring(0, mark);
  }

  public static String query(String target) {
    int mark = target.indexOf('?');
    return mark < 0 ? "" : target.substring(mark + 1);
  }
}
