package dev.oneport.http.internal.route;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.media.MediaTypes;
import dev.oneport.http.internal.media.Preferences;
import dev.oneport.http.route.Route;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A route of a group, and which of the requests on its path it takes. Immutable. */
public final class GroupRoute {
  /** With these, a missing Content-Type means no body rather than bytes of no known type. */
  private static final Set<String> BODILESS = Set.of("GET", "HEAD", "OPTIONS", "DELETE", "TRACE");

  private final RouteGroup group;
  private final Route route;
  private final List<String> consumes;
  private final List<String> produces;

  GroupRoute(RouteGroup group, Route route) {
    this.group = group;
    this.route = route;
    consumes = group.consumes(route).stream().map(MediaTypes::essence).toList();
    produces = group.produces(route).stream().map(MediaTypes::essence).toList();
  }

  public RouteGroup group() {
    return group;
  }

  public Route route() {
    return route;
  }

  /** On the loop: shows the call its route, and presets the type that the client likes best. */
  public void prepare(Controller call, HttpExchange exchange) {
    call.setAttribute(Route.SELECTED, route);
    int best = produces.isEmpty() ? -1 : bestProduced(exchange);
    if (best >= 0 && !produces.get(best).endsWith("*")) {
      call.responseMetadata().set("content-type", group.produces(route).get(best));
    }
  }

  /** Returns what tells it from other routes of the same method and path, conditions aside. */
  List<Set<String>> mediaTypes() {
    return List.of(Set.copyOf(consumes), Set.copyOf(produces));
  }

  boolean takesAnyType() {
    return consumes.isEmpty() && produces.isEmpty();
  }

  /** Throws {@link RpcException} if the query is broken or a condition throws. */
  boolean conditionsHold(HttpExchange exchange) {
    if (route.conditions().isEmpty()) {
      return true;
    }
    Metadata headers = exchange.copyHeaders();
    Map<String, List<String>> query = Targets.queryParameters(exchange.target());
    try {
      return route.conditions().stream().allMatch(condition -> condition.holds(headers, query));
    } catch (RuntimeException | Error thrown) {
      throw Faults.ofUsersCode("A condition of " + route + " in " + group, thrown);
    }
  }

  boolean consumes(HttpExchange exchange) {
    if (consumes.isEmpty()) {
      return true;
    }
    CharSequence sent = exchange.header(HttpHeaderNames.CONTENT_TYPE);
    if (sent == null && BODILESS.contains(exchange.method())) {
      return true;
    }
    String type = sent == null ? MediaTypes.OCTETS : MediaTypes.essence(sent);
    return consumes.stream().anyMatch(range -> holds(range, type));
  }

  boolean produces(HttpExchange exchange) {
    return produces.isEmpty() || bestProduced(exchange) >= 0;
  }

  List<String> consumedTypes() {
    return consumes;
  }

  List<String> producedTypes() {
    return produces;
  }

  /** Returns the index of the type with the highest q-value, the first of equals, or -1. */
  private int bestProduced(HttpExchange exchange) {
    CharSequence accept = exchange.header(HttpHeaderNames.ACCEPT);
    if (accept == null || accept.isEmpty() || AsciiString.contentEquals(accept, "*/*")) {
      return 0;
    }
    Preferences wanted = new Preferences(accept);
    int best = -1;
    double bestQuality = 0;
    for (int i = 0; i < produces.size(); i++) {
      double quality = wanted.ofType(produces.get(i));
      for (String name : wanted.names()) {
        quality = holds(produces.get(i), name) ? Math.max(quality, wanted.ofName(name)) : quality;
      }
      if (quality > bestQuality) {
        best = i;
        bestQuality = quality;
      }
    }
    return best;
  }

  private static boolean holds(String range, String type) {
    return range.equals(type)
        || range.equals("*/*")
        || (range.endsWith("/*") && type.regionMatches(0, range, 0, range.length() - 1));
  }
}
