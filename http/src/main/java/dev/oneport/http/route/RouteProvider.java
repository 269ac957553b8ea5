package dev.oneport.http.route;

import java.util.List;

/** An object that lists the routes which its own methods serve. It is asked once, when added. */
public interface RouteProvider {
  /** Returns the root path of the routes. */
  default String groupPath() {
    return "/";
  }

  /** Returns the routes. */
  List<Route> routes();
}
