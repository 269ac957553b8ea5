package dev.oneport.http.internal.route;

import static java.util.Objects.requireNonNull;

import dev.oneport.http.HttpOptions;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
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
import dev.oneport.restful.internal.template.RouteTable;
import java.util.List;
import java.util.stream.Stream;

/**
 * Routes a request. The first of these wins: a built-in page, an exact {@code /Service/Method}, a
 * template, brpc's remaining rules. Thread-safe.
 */
public final class Router {
  private final PageRoutes pages;
  private final Dialect builtins;
  private final Dialect rest;
  private final BrpcRoutes brpc;
  private final List<HttpRoute> rules;
  private final RouteTable<HttpRoute> templates;

  /** Throws {@link IllegalArgumentException} if routes are malformed or in conflict. */
  public Router(ServerContext server, HttpOptions options, PageRoutes pages) {
    this.pages = pages;
    builtins = Dialect.ofBuiltins(server);
    rest = Dialect.ofRest(server, options);
    Binders binders = binders(server, options);
    brpc = new BrpcRoutes(server, options, pages.reservedSegments(), binders, builtins);
    Overlaps overlaps = new Overlaps(pages.reservedSegments(), brpc);
    rules =
        RuleRoutes.collect(server.services(), binders, rest).stream()
            .filter(overlaps::check)
            .toList();
    RouteTable.Builder<HttpRoute> table = RouteTable.builder();
    for (HttpRoute route : rules) {
      table.add(
          route.httpMethod(), requireNonNull(route.template()), route, "method " + route.method());
    }
    templates = table.build();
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
    return Stream.concat(brpc.routes().stream(), rules.stream()).toList();
  }

  /** On the loop. */
  public Routing route(HttpExchange exchange) {
    String path = Targets.path(exchange.target());
    // Out of turn for speed, which is safe as no service can have a page's name.
    Routing exact = brpc.findExact(path);
    return exact != null ? exact : search(path, exchange);
  }

  private Routing search(String path, HttpExchange exchange) {
    PageRoutes.Page page = pages.find(path, exchange.connection());
    if (page != null) {
      return new Routing.Found(
          HttpRoute.ofPage(page.method(), path, builtins), page.unresolvedPath(), List.of());
    }
    RouteMatch<HttpRoute> match = templates.match(path);
    List<Candidate<HttpRoute>> candidates = match.candidates(exchange.method());
    if (!candidates.isEmpty()) {
      return capture(candidates.get(0));
    }
    Routing remaining = brpc.find(path);
    if (remaining instanceof Routing.Found) {
      return remaining;
    }
    List<String> allowed = match.allowedMethods(route -> true);
    return allowed.isEmpty() ? remaining : methodNotAllowed(exchange.method(), path, allowed);
  }

  private Routing capture(Candidate<HttpRoute> chosen) {
    try {
      return new Routing.Found(chosen.target(), "", chosen.captures());
    } catch (BindingException e) {
      return new Routing.Refused(rest, Faults.of(e), null);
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
