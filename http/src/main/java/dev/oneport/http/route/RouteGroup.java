package dev.oneport.http.route;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.restful.internal.template.PathTemplate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Routes under one root path, with the media types and filters that they share. Immutable; add it
 * to a server before it starts or while it runs.
 *
 * <pre>{@code
 * RouteGroup users =
 *     RouteGroup.builder("/users")
 *         .produces("application/json")
 *         .route(Route.get("/{id}").handle(store::find))
 *         .build();
 * }</pre>
 */
public final class RouteGroup {
  private final String root;
  private final String name;
  private final String description;
  private final List<String> consumes;
  private final List<String> produces;
  private final MethodOptions options;
  private final @Nullable String filterChain;
  private final List<Route> routes;

  private RouteGroup(Builder builder) {
    root = builder.root;
    name = builder.name;
    description = builder.description;
    consumes = builder.consumes;
    produces = builder.produces;
    options = builder.options;
    filterChain = builder.filterChain;
    routes = List.copyOf(builder.routes);
  }

  /** Starts on a group. Its root may hold variables, such as {@code /tenants/{tenant}}. */
  public static Builder builder(String root) {
    return new Builder(root);
  }

  /** Starts on a group with an object's routes, named after its class. */
  public static Builder builder(RouteProvider provider) {
    Builder builder = new Builder(provider.root());
    String className = provider.getClass().getSimpleName();
    if (!className.isEmpty() && !provider.getClass().isSynthetic()) {
      builder.name = className;
    }
    provider.routes().forEach(builder::route);
    return builder;
  }

  /** Returns the root path. */
  public String root() {
    return root;
  }

  /** Returns the name, which stands where a method has its service's. */
  public String name() {
    return name;
  }

  /** Returns the description, or the empty string. */
  public String description() {
    return description;
  }

  /** Returns the request types of one of the routes: its own, or else the group's. Empty is any. */
  public List<String> consumes(Route route) {
    return route.consumes().isEmpty() ? consumes : route.consumes();
  }

  /**
   * Returns the response types of one of the routes: its own, or else the group's. Empty is any.
   */
  public List<String> produces(Route route) {
    return route.produces().isEmpty() ? produces : route.produces();
  }

  /** Returns the settings and filters of all the routes. */
  public MethodOptions options() {
    return options;
  }

  /** Returns the name of the server's filter chain that the routes run in, or null. */
  public @Nullable String filterChain() {
    return filterChain;
  }

  /** Returns the routes in the order added. */
  public List<Route> routes() {
    return routes;
  }

  @Override
  public String toString() {
    return "the route group " + name;
  }

  /** Collects a group's routes and settings, in any order. Not thread-safe. */
  public static final class Builder {
    private final String root;
    private final List<Route> routes = new ArrayList<>();
    private String name;
    private String description = "";
    private List<String> consumes = List.of();
    private List<String> produces = List.of();
    private MethodOptions options = MethodOptions.DEFAULT;
    private @Nullable String filterChain;

    private Builder(String root) {
      this.root = requireNonNull(root, "root");
      name = Names.ofPath(root);
    }

    /** Names the group, by default after its root. No two groups of a server share a name. */
    public Builder name(String name) {
      this.name = Names.checked(name);
      return this;
    }

    /** Describes the group for OpenAPI. */
    public Builder description(String description) {
      this.description = requireNonNull(description, "description");
      return this;
    }

    /** Sets the request types of routes that name none. */
    public Builder consumes(String... mediaTypes) {
      consumes = Names.mediaTypes(mediaTypes);
      return this;
    }

    /** Sets the response types of routes that name none. */
    public Builder produces(String... mediaTypes) {
      produces = Names.mediaTypes(mediaTypes);
      return this;
    }

    /** Adds a filter around every route, inside the earlier ones. */
    public Builder filter(ServerFilter filter) {
      return options(MethodOptions.DEFAULT.withFilter(filter));
    }

    /** Adds settings for every route. */
    public Builder options(MethodOptions added) {
      options = added.within(options);
      return this;
    }

    /** Runs the routes in a chain that the server defines, outside the group's own filters. */
    public Builder filterChain(String chainName) {
      filterChain = requireNonNull(chainName, "chainName");
      return this;
    }

    /**
     * Adds a route.
     *
     * @throws IllegalArgumentException if its path, or the root, is not a valid expression
     */
    public Builder route(Route route) {
      PathTemplate unused = PathTemplate.ofRoute(root, route.path());
      routes.add(route);
      return this;
    }

    /** Returns the group, which needs at least one route. */
    public RouteGroup build() {
      if (routes.isEmpty()) {
        throw new IllegalArgumentException("The route group " + name + " has no route; add one");
      }
      return new RouteGroup(this);
    }
  }
}
