package dev.oneport.http.internal.call;

import dev.oneport.http.HttpOptions;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.http.internal.route.GroupRoute;
import dev.oneport.http.internal.route.HttpRoute;
import dev.oneport.http.internal.route.PageRoutes;
import dev.oneport.http.internal.route.Router;
import dev.oneport.http.internal.route.Routing;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.Refusals;
import dev.oneport.protocol.internal.call.ServerContext;
import java.util.List;

/** Turns each plain HTTP request into a call. Thread-safe. */
public final class HttpDispatcher implements HttpExchange.Handler {
  private final Router router;
  private final Limits limits;
  private final long maxBodyBytes;

  /** Throws {@link IllegalArgumentException} if routes are malformed or in conflict. */
  public HttpDispatcher(ServerContext server, HttpOptions options, PageRoutes pages) {
    router = new Router(server, options, pages);
    limits = server.limits();
    maxBodyBytes = limits.get(Limit.MAX_BODY_BYTES);
    VerboseLog.defineFlags();
  }

  /** Returns every route but the built-in pages, as they are now. */
  public List<HttpRoute> routes() {
    return router.routes();
  }

  /** Returns the router, to which route groups are added. */
  public Router router() {
    return router;
  }

  /** On the loop: fails a request unserved, in the form that its route's failures have. */
  public void refuse(HttpExchange exchange, RpcException error) {
    Dialect dialect = router.route(exchange).dialect();
    new RefusedCall(exchange, new Routing.Refused(dialect, error, null)).open();
  }

  @Override
  public void onRequest(HttpExchange exchange) {
    VerboseLog.request(exchange);
    Routing routing = router.route(exchange);
    if (routing instanceof Routing.Found found) {
      ExchangeCall call = call(exchange, found);
      GroupRoute member = found.route().groupRoute();
      if (member != null) {
        member.prepare(call, exchange);
      }
      call.open();
    } else {
      new RefusedCall(exchange, (Routing.Refused) routing).open();
    }
  }

  private ExchangeCall call(HttpExchange exchange, Routing.Found found) {
    if (exchange.contentLength() > maxBodyBytes && !HttpCall.readsProgressively(found.route())) {
      RpcException error = Refusals.tooLarge(limits, exchange.contentLength());
      return new RefusedCall(exchange, new Routing.Refused(found.dialect(), error, null));
    }
    return found.route().method().isStreaming()
        ? new StreamingCall(exchange, found)
        : new UnaryCall(exchange, found);
  }
}
