package dev.oneport.http.internal.middleware;

import static java.util.Objects.requireNonNull;

import dev.oneport.http.HttpReply;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.http.internal.route.Faults;
import dev.oneport.http.internal.route.Targets;
import dev.oneport.http.middleware.HttpMiddleware;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.thread.IoLoop;
import java.net.SocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * One request on its way through the middleware. Each middleware starts on the connection's loop,
 * and owns this until it passes the request on or answers it.
 */
final class Passage implements HttpMiddleware.Exchange {
  private static final int SETTLED = -1;

  private final MiddlewareChain chain;
  private final HttpExchange wire;
  private final Metadata headers;
  private final List<HttpMiddleware.ResponseHook> hooks = new ArrayList<>(2);

  /** The index of the middleware that owns the request. */
  private final AtomicInteger owner = new AtomicInteger();

  /** With its question mark, or empty. */
  private final String query;

  private String path;

  Passage(MiddlewareChain chain, HttpExchange wire) {
    this.chain = chain;
    this.wire = wire;
    headers = wire.copyHeaders();
    path = Targets.path(wire.target());
    query = wire.target().substring(path.length());
  }

  void enter(int index) {
    if (wire.isOver()) {
      return; // The client left while a middleware was waiting.
    }
    if (index == chain.middleware.size()) {
      owner.set(SETTLED);
      route();
      return;
    }
    try {
      chain.middleware.get(index).handle(this, () -> passOn(index));
    } catch (Throwable fault) {
      RpcException failure = Faults.ofUsersCode("HTTP middleware", fault);
      if (owner.compareAndSet(index, SETTLED)) {
        chain.errors.accept(edited(), failure);
      }
    }
  }

  /** A fault of ours must not be taken for the middleware's, which has let go of the request. */
  private void route() {
    try {
      chain.routing.onRequest(edited());
    } catch (RuntimeException | Error fault) {
      wire.connection().fail(fault);
    }
  }

  @Override
  public String method() {
    return wire.method();
  }

  @Override
  public String path() {
    return path;
  }

  @Override
  public String rawQuery() {
    return Targets.query(query);
  }

  @Override
  public Metadata headers() {
    return headers;
  }

  @Override
  public SocketAddress remoteAddress() {
    return wire.connection().server().callerAddress(wire.connection().peer(), () -> headers);
  }

  @Override
  public void setPath(String newPath) {
    if (!newPath.startsWith("/")
        || newPath.chars().anyMatch(c -> c <= ' ' || c == '?' || c > 0xff)) {
      throw new IllegalArgumentException(
          "A path starts with a slash, is percent-encoded and has no query, got "
              + Excerpt.of(newPath));
    }
    path = newPath;
  }

  @Override
  public void onResponse(HttpMiddleware.ResponseHook hook) {
    hooks.add(0, requireNonNull(hook, "hook"));
  }

  @Override
  public void respond(HttpReply reply) {
    ResponseHead head =
        new ResponseHead(reply.status(), new HeaderList().addChecked(reply.headers()));
    settle(() -> edited().respond(head, Buffers.copyOf(reply.body())));
  }

  @Override
  public void fail(RpcException failure) {
    requireNonNull(failure, "failure");
    settle(() -> chain.errors.accept(edited(), failure));
  }

  private void passOn(int index) {
    checkOwned(owner.compareAndSet(index, index + 1));
    onLoop(() -> enter(index + 1));
  }

  private void settle(Runnable answer) {
    checkOwned(owner.getAndSet(SETTLED) != SETTLED);
    onLoop(
        () -> {
          if (!wire.isOver()) {
            answer.run();
          }
        });
  }

  private void onLoop(Runnable task) {
    IoLoop loop = wire.connection().loop();
    if (loop.inLoop()) {
      task.run();
    } else {
      loop.execute(task);
    }
  }

  private HttpExchange edited() {
    return new EditedExchange(wire, path + query, headers, hooks);
  }

  private static void checkOwned(boolean owned) {
    if (!owned) {
      throw new IllegalStateException("The request has been passed on or answered already");
    }
  }
}
