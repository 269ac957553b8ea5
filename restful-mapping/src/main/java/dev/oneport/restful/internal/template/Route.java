package dev.oneport.restful.internal.template;

/**
 * One entry of a {@link RouteTable}.
 *
 * @param sequence its place in the order of adding
 */
record Route<T>(
    String method,
    PathTemplate template,
    T target,
    String owner,
    boolean conditional,
    int sequence) {
  static final String ANY_METHOD = "*";

  /** Names the route in start-up errors. */
  String describe() {
    return "\"" + method + " " + template + "\" of " + owner;
  }
}
