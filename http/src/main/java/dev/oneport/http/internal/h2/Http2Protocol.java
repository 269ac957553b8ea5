package dev.oneport.http.internal.h2;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.wire.Connection;
import dev.oneport.protocol.wire.Protocol;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpRequest;

/** HTTP/2 on the shared port. */
public final class Http2Protocol implements Protocol {
  /** The preface's first line. A fault after it gets HTTP/2's own answer. */
  private static final byte[] MAGIC = "PRI * HTTP/2.0".getBytes(US_ASCII);

  private static final String CLEARTEXT = "h2c";

  private final HttpExchange.Handler handler;

  public Http2Protocol(HttpExchange.Handler handler) {
    this.handler = handler;
  }

  @Override
  public String name() {
    return CLEARTEXT;
  }

  @Override
  public Sniff sniff(ByteBuf head) {
    return Sniff.ofPrefix(head, MAGIC);
  }

  @Override
  public void install(Connection connection) {
    open((ServerConnection) connection, handler);
  }

  /**
   * Takes over a connection whose 101 has been written, and serves {@code request} as stream 1.
   * Takes {@code body}. Bytes that have followed the request must be fired after this.
   */
  public static void upgrade(
      ServerConnection connection,
      HttpExchange.Handler handler,
      HttpRequest request,
      ByteBuf body,
      String http2Settings) {
    try {
      open(connection, handler).upgrade(request, body, http2Settings);
    } finally {
      body.release();
    }
  }

  private static Http2Session open(ServerConnection connection, HttpExchange.Handler handler) {
    connection.setProtocol(connection.peer().sslSession() == null ? CLEARTEXT : "h2");
    Http2Session session = Http2Session.create(connection, handler);
    connection.setSession(session, true);
    connection.timeouts().awaitHead();
    connection.pipeline().addLast(session);
    return session;
  }
}
