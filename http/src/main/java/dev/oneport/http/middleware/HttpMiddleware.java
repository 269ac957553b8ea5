package dev.oneport.http.middleware;

import dev.oneport.http.HttpReply;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import java.net.SocketAddress;

/**
 * Code around HTTP routing. Unlike a filter, it sees every plain HTTP request before the route and
 * the authenticator do, and every response, 404s and built-in pages included. gRPC passes it by.
 *
 * <pre>{@code
 * HttpMiddleware noFraming =
 *     (exchange, next) -> {
 *       exchange.onResponse((status, headers) -> headers.set("x-frame-options", "DENY"));
 *       next.run();
 *     };
 * }</pre>
 */
@FunctionalInterface
public interface HttpMiddleware {
  /**
   * Runs on an I/O thread and must not block. Either run {@code next}, or answer or fail the
   * exchange: once, now or later, from any thread. Throwing fails it too.
   */
  void handle(Exchange exchange, Runnable next) throws Exception;

  /**
   * A request whose body has not been read. One thread at a time may use it, until it is passed on.
   */
  interface Exchange {
    /** Returns the HTTP method, such as {@code GET}. */
    String method();

    /** Returns the path, still percent-encoded and without the query. */
    String path();

    /** Returns the text after the question mark as sent, or the empty string. */
    String rawQuery();

    /** Returns the request's headers. Routing and the handler see what is changed here. */
    Metadata headers();

    /** Returns the caller's address, as a trusted proxy reported it if the server trusts one. */
    SocketAddress remoteAddress();

    /** Has the request routed by another path, which is percent-encoded. The query stays. */
    void setPath(String path);

    /** Adds a hook for whatever response is sent. The last one added runs first. */
    void onResponse(ResponseHook hook);

    /** Answers without routing or authentication. */
    void respond(HttpReply reply);

    /** Answers as for any other failure, with the error handler or the envelope. */
    void fail(RpcException failure);
  }

  /** Sees a response's head just before it is sent. */
  @FunctionalInterface
  interface ResponseHook {
    /** May change the headers. Runs on an I/O thread and must not block. */
    void beforeSend(int status, Metadata headers);
  }
}
