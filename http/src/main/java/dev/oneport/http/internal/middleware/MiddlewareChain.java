package dev.oneport.http.internal.middleware;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.route.PageRoutes;
import dev.oneport.http.internal.route.Targets;
import dev.oneport.http.middleware.HttpMiddleware;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerConnection;
import java.util.List;
import java.util.function.BiConsumer;

/** Passes each request through the middleware, outermost first, and on to routing. Immutable. */
public final class MiddlewareChain implements HttpExchange.Handler {
  final List<HttpMiddleware> middleware;
  final HttpExchange.Handler routing;

  /** Answers a failure in the form that routing errors have. */
  final BiConsumer<HttpExchange, RpcException> errors;

  private final PageRoutes pages;

  private MiddlewareChain(
      List<HttpMiddleware> middleware,
      PageRoutes pages,
      HttpExchange.Handler routing,
      BiConsumer<HttpExchange, RpcException> errors) {
    this.middleware = List.copyOf(middleware);
    this.pages = pages;
    this.routing = routing;
    this.errors = errors;
  }

  /** Returns {@code routing} itself if there is no middleware, which then costs nothing. */
  public static HttpExchange.Handler around(
      List<HttpMiddleware> middleware,
      PageRoutes pages,
      HttpExchange.Handler routing,
      BiConsumer<HttpExchange, RpcException> errors) {
    return middleware.isEmpty() ? routing : new MiddlewareChain(middleware, pages, routing, errors);
  }

  @Override
  public void onRequest(HttpExchange exchange) {
    ServerConnection connection = exchange.connection();
    // These pages need no credentials, so CORS must not open them to other sites.
    if (connection.isInternal()
        && pages.find(Targets.path(exchange.target()), connection) != null) {
      routing.onRequest(exchange);
    } else {
      new Passage(this, exchange).enter(0);
    }
  }
}
