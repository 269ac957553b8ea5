package dev.oneport.http.internal.route;

import dev.oneport.http.HttpOptions;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.HttpMethods;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonException;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.binding.Binders;
import dev.oneport.restful.internal.template.Candidate;
import dev.oneport.restful.internal.template.RouteMatch;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Routes a request. The first of these wins: a built-in page, an exact {@code /Service/Method}, a
 * template, brpc's remaining rules. Thread-safe.
 */
public final class Router {
  private final PageRoutes pages;
  private final Dialect builtins;
  private final Dialect rest;
  private final BrpcRoutes brpc;
  private final Templates templates;

  /** Throws {@link IllegalArgumentException} if routes are malformed or in conflict. */
  public Router(ServerContext server, HttpOptions options, PageRoutes pages) {
    this.pages = pages;
    builtins = Dialect.ofBuiltins(server);
    rest = Dialect.ofRest(server, options);
    Binders binders = binders(server, options);
    brpc = new BrpcRoutes(server, options, pages.reservedSegments(), binders, builtins);
    templates = new Templates(server, binders, rest, new Overlaps(pages.reservedSegments(), brpc));
    JsonCodec json = server.codecs().standardJson().json();
    for (ServerMethod method : server.services().userMethods()) {
      json.prepare(method.rpc().requestPrototype().getDescriptorForType());
      json.prepare(method.rpc().responseType());
    }
  }

  private static Binders binders(ServerContext server, HttpOptions options) {
    JsonCodec json = server.codecs().standardJson().json();
    return new Binders(
        (text, target) -> {
          try {
            target.mergeFrom(json.read(text, target.getDefaultInstanceForType()));
          } catch (JsonException e) {
            throw new BindingException(String.valueOf(e.getMessage()));
          }
        },
        options.strictQuery(),
        (int) server.limits().get(Limit.MAX_NESTING));
  }

  /** Returns every route but the pages: default URLs and mappings, and then templates. */
  public List<HttpRoute> routes() {
    return Stream.concat(brpc.routes().stream(), templates.routes().stream()).toList();
  }

  /** Adds all of the groups, or throws {@link IllegalArgumentException} and adds none. */
  public void addGroups(List<RouteGroup> groups, Map<String, MethodOptions> filterChains) {
    templates.add(groups, filterChains);
  }

  /** Returns false if the group was not there. */
  public boolean removeGroup(RouteGroup group) {
    return templates.remove(group);
  }

  /** On the loop. */
  public Routing route(HttpExchange exchange) {
    String path = Targets.path(exchange.target());
    try {
      if (!HttpMethods.isKnown(exchange.method())) {
        Routing named = select(templates.match(path), exchange);
        return named != null ? named : refused(HttpMethods.notImplemented(exchange.method()));
      }
      // Out of turn for speed, which is safe as no service can have a page's name.
      Routing exact = brpc.findExact(path);
      return exact != null ? exact : search(path, exchange);
    } catch (RpcException ofCondition) {
      return refused(ofCondition);
    }
  }

  private Routing search(String path, HttpExchange exchange) {
    PageRoutes.Page page = pages.find(path, exchange.connection());
    if (page != null) {
      return new Routing.Found(
          HttpRoute.ofPage(page.method(), path, builtins), page.unresolvedPath(), List.of());
    }
    RouteMatch<HttpRoute> match = templates.match(path);
    Routing selected = select(match, exchange);
    if (selected != null) {
      return selected;
    }
    Routing remaining = brpc.find(path);
    if (remaining instanceof Routing.Found) {
      return remaining;
    }
    List<String> allowed = match.allowedMethods(route -> conditionsHold(route, exchange));
    return allowed.isEmpty() ? remaining : methodNotAllowed(exchange.method(), path, allowed);
  }

  /** Returns the best template that takes the request, a 415 or 406, or null if none applies. */
  private @Nullable Routing select(RouteMatch<HttpRoute> match, HttpExchange exchange) {
    List<Candidate<HttpRoute>> candidates = match.candidates(exchange.method());
    List<String> consumed = new ArrayList<>();
    List<String> produced = new ArrayList<>();
    for (Candidate<HttpRoute> candidate : candidates) {
      GroupRoute member = candidate.target().groupRoute();
      if (member == null) {
        return capture(candidate);
      } else if (!member.conditionsHold(exchange)) {
        continue;
      }
      if (!member.consumes(exchange)) {
        consumed.addAll(member.consumedTypes());
      } else if (!member.produces(exchange)) {
        produced.addAll(member.producedTypes());
      } else {
        return capture(candidate);
      }
    }
    if (!produced.isEmpty()) {
      return wrongType(406, "Accept must allow ", produced);
    }
    return consumed.isEmpty() ? null : wrongType(415, "Content-Type must be ", consumed);
  }

  private static boolean conditionsHold(HttpRoute route, HttpExchange exchange) {
    GroupRoute member = route.groupRoute();
    return member == null || member.conditionsHold(exchange);
  }

  private Routing wrongType(int status, String demand, List<String> types) {
    String text = demand + String.join(" or ", new LinkedHashSet<>(types));
    return refused(new RpcException(ErrorCode.UNSUPPORTED_ENCODING, text).withHttpStatus(status));
  }

  private Routing refused(RpcException error) {
    return new Routing.Refused(rest, error, null);
  }

  private Routing capture(Candidate<HttpRoute> chosen) {
    try {
      return new Routing.Found(chosen.target(), "", chosen.captures());
    } catch (BindingException e) {
      return refused(Faults.of(e));
    }
  }

  private Routing methodNotAllowed(String method, String path, List<String> allowed) {
    String list = String.join(", ", allowed);
    String text = Excerpt.of(method) + " is not allowed on `" + Excerpt.of(path) + "'; use " + list;
    return new Routing.Refused(
        rest,
        new RpcException(ErrorCode.NO_METHOD, text).withHttpStatus(405),
        new HeaderList().addChecked("allow", list));
  }
}
