package dev.oneport.http.route;

import java.util.List;

/**
 * An object that lists the routes which its own methods serve. {@link
 * RouteGroup#builder(RouteProvider)} asks it once.
 */
public interface RouteProvider {
  /** Returns the root path of the routes. */
  default String root() {
    return "/";
  }

  /** Returns the routes. */
  List<Route> routes();
}
