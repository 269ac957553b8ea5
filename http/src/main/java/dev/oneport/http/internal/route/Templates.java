package dev.oneport.http.internal.route;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.http.route.Route;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.internal.access.Access;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.service.ServiceTable;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.restful.internal.binding.Binders;
import dev.oneport.restful.internal.binding.MessageBinder;
import dev.oneport.restful.internal.template.Atom;
import dev.oneport.restful.internal.template.PathTemplate;
import dev.oneport.restful.internal.template.RouteMatch;
import dev.oneport.restful.internal.template.RouteTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The routes that have a template: HttpRules, which are fixed, and route groups, which come and go.
 * A change builds a new table, so that matching takes no lock. Thread-safe.
 */
final class Templates {
  /** What a match cannot tell apart. */
  private record Shape(String httpMethod, List<Atom> atoms, String verb) {
    static Shape of(HttpRoute route) {
      PathTemplate template = requireNonNull(route.template());
      return new Shape(route.httpMethod(), template.atoms(), template.verb());
    }
  }

  private final ServiceTable services;
  private final JsonCodec json;
  private final Binders binders;
  private final Dialect dialect;
  private final Overlaps overlaps;

  /** Rules first, and then groups in the order added. Replaced under this object's lock. */
  private volatile List<HttpRoute> routes;

  private volatile RouteTable<HttpRoute> table;

  Templates(ServerContext server, Binders binders, Dialect dialect, Overlaps overlaps) {
    services = server.services();
    json = server.codecs().standardJson().json();
    this.binders = binders;
    this.dialect = dialect;
    this.overlaps = overlaps;
    routes =
        RuleRoutes.collect(services, binders, dialect).stream().filter(overlaps::check).toList();
    table = tableOf(routes);
  }

  List<HttpRoute> routes() {
    return routes;
  }

  RouteMatch<HttpRoute> match(String path) {
    return table.match(path);
  }

  /** Adds all of the groups, or throws {@link IllegalArgumentException} and adds none. */
  synchronized void add(List<RouteGroup> groups, Map<String, MethodOptions> filterChains) {
    List<HttpRoute> all = new ArrayList<>(routes);
    try {
      for (RouteGroup group : groups) {
        checkName(group, all);
        MethodOptions shared = group.options().within(filterChain(group, filterChains));
        Set<String> names = new HashSet<>();
        for (Route route : group.routes()) {
          HttpRoute added = create(group, route, UniqueNames.claim(route.name(), names), shared);
          all.add(added);
          overlaps.check(added);
        }
      }
      table = tableOf(all);
    } catch (RuntimeException e) {
      all.subList(routes.size(), all.size()).forEach(route -> services.remove(route.method()));
      throw e;
    }
    routes = List.copyOf(all);
  }

  /** Returns false if the group was not there. Its running calls finish. */
  synchronized boolean remove(RouteGroup group) {
    Map<Boolean, List<HttpRoute>> byMembership =
        routes.stream().collect(Collectors.partitioningBy(route -> group.equals(groupOf(route))));
    List<HttpRoute> removed = requireNonNull(byMembership.get(true));
    routes = List.copyOf(requireNonNull(byMembership.get(false)));
    table = tableOf(routes);
    removed.forEach(route -> services.remove(route.method()));
    return !removed.isEmpty();
  }

  private HttpRoute create(RouteGroup group, Route route, String name, MethodOptions shared) {
    Descriptor requestType = route.requestPrototype().getDescriptorForType();
    json.prepare(requestType);
    MessageBinder binder = binders.forMessage(requestType);
    RpcMethod rpc =
        Access.routeMethod(
            group.name(),
            name,
            route.requestPrototype(),
            route.handler(),
            route.options().within(shared));
    return HttpRoute.ofGroup(
        services.addMethod(rpc), new GroupRoute(group, route), dialect, binder);
  }

  private void checkName(RouteGroup group, List<HttpRoute> others) {
    if (services.service(group.name()) != null
        || others.stream()
            .map(Templates::groupOf)
            .anyMatch(other -> other != null && other.name().equals(group.name()))) {
      throw new IllegalArgumentException(
          "The name of %s at %s is another group's or a service's; remove that, or name this one"
              .formatted(group, group.root()));
    }
  }

  private static MethodOptions filterChain(RouteGroup group, Map<String, MethodOptions> chains) {
    String name = group.filterChain();
    MethodOptions chain = name == null ? MethodOptions.DEFAULT : chains.get(name);
    if (chain == null) {
      throw new IllegalArgumentException(
          "The filter chain \"%s\" of %s is not defined; the server has %s"
              .formatted(name, group, chains.keySet()));
    }
    return chain;
  }

  private static @Nullable RouteGroup groupOf(HttpRoute route) {
    GroupRoute member = route.groupRoute();
    return member == null ? null : member.group();
  }

  /**
   * Routes may share a method and a path if conditions or media types tell them apart. Of those
   * with no condition, the one that takes any type, or else the last, claims the path, so that the
   * table still finds real conflicts.
   */
  private static RouteTable<HttpRoute> tableOf(List<HttpRoute> routes) {
    Map<Shape, List<GroupRoute>> plain = new HashMap<>();
    for (HttpRoute route : routes) {
      GroupRoute member = route.groupRoute();
      if (member != null && member.route().conditions().isEmpty()) {
        plain.computeIfAbsent(Shape.of(route), shape -> new ArrayList<>()).add(member);
      }
    }
    RouteTable.Builder<HttpRoute> table = RouteTable.builder();
    for (HttpRoute route : routes) {
      GroupRoute member = route.groupRoute();
      PathTemplate template = requireNonNull(route.template());
      String owner = (member == null ? "method " : "route ") + route.method();
      if (member != null && yields(member, plain.getOrDefault(Shape.of(route), List.of()))) {
        table.addConditional(route.httpMethod(), template, route, owner);
      } else {
        table.add(route.httpMethod(), template, route, owner);
      }
    }
    return table.build();
  }

  /** Returns whether a route leaves some requests to the others of its shape with no condition. */
  private static boolean yields(GroupRoute route, List<GroupRoute> plain) {
    int place = plain.indexOf(route);
    if (place < 0) {
      return true;
    }
    long alike =
        plain.stream().filter(other -> other.mediaTypes().equals(route.mediaTypes())).count();
    return alike == 1
        && !route.takesAnyType()
        && (place < plain.size() - 1 || plain.stream().anyMatch(GroupRoute::takesAnyType));
  }
}
