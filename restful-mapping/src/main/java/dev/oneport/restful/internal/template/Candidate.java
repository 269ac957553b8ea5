package dev.oneport.restful.internal.template;

import java.util.List;

/** A route whose template matches a request's path. Confined to the request. */
public final class Candidate<T> {
  private final Route<T> route;
  private final Segments segments;

  Candidate(Route<T> route, Segments segments) {
    this.route = route;
    this.segments = segments;
  }

  /** Returns what the route was added with. */
  public T target() {
    return route.target();
  }

  /**
   * Decodes and returns the value of each of the template's {@link PathTemplate#variables}, in
   * order. A variable of one segment is fully decoded. In any other, a tail included, {@code %2F}
   * stays as sent, and so do empty segments and {@code ..}.
   *
   * @throws dev.oneport.restful.internal.BindingException if the path has a broken escape or is not
   *     UTF-8, so call it for the chosen route even if that has no variables
   */
  public List<String> captures() {
    return segments.capture(route.template());
  }

  Route<T> route() {
    return route;
  }
}
