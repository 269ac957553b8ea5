package dev.oneport.http.internal.h1;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.h2.Http2Protocol;
import dev.oneport.protocol.internal.call.ServerConnection;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpRequest;
import java.util.List;
import java.util.regex.Pattern;

/** The switch from HTTP/1.1 to HTTP/2 in the clear. A server is free to ignore the offer. */
final class H2cUpgrade {
  /** The body is buffered before the switch, so a longer one is served on HTTP/1.1. */
  private static final int MAX_BODY_BYTES = 16 << 10;

  private static final String SETTINGS = "http2-settings";

  /** Settings of six bytes each, in base64url. */
  private static final Pattern SETTINGS_FORM = Pattern.compile("(?:[A-Za-z0-9_-]{8}){0,64}");

  private H2cUpgrade() {}

  /** Returns whether the request makes a valid offer that is worth taking. */
  static boolean accepts(ServerConnection connection, RequestHead request) {
    HttpHeaders headers = request.message().headers();
    List<String> settings = headers.getAll(SETTINGS);
    return request.keepAlive()
        && !request.expectsContinue()
        && request.contentLength() >= 0
        && request.contentLength() <= MAX_BODY_BYTES
        && headers.containsValue(HttpHeaderNames.UPGRADE, "h2c", true)
        && headers.containsValue(HttpHeaderNames.CONNECTION, HttpHeaderValues.UPGRADE, true)
        && settings.size() == 1
        && SETTINGS_FORM.matcher(settings.get(0)).matches()
        && connection.peer().sslSession() == null
        && !connection.isInputClosed();
  }

  /** Takes {@code body} and the bytes that followed it, and has HTTP/2 serve the request. */
  static void switchOver(
      ServerConnection connection,
      HttpExchange.Handler handler,
      HttpRequest request,
      ByteBuf body,
      ByteBuf following) {
    Http2Protocol.upgrade(connection, handler, request, body, request.headers().get(SETTINGS));
    connection.pipeline().context(connection).fireChannelRead(following);
  }
}
