package dev.oneport.http.internal.h1;

import io.netty.handler.codec.http.DefaultHttpRequest;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;

/**
 * A request's head that has passed {@link RequestDecoder}'s checks.
 *
 * @param message Netty's form of it, whose URI is never the absolute form
 * @param contentLength the body's size, or -1 if it is chunked
 * @param bytes the size of the head itself
 */
record RequestHead(
    HttpRequest message,
    long contentLength,
    int bytes,
    boolean keepAlive,
    boolean expectsContinue,
    boolean offersUpgrade) {

  /** Returns a stand-in for a head that is refused, after which the connection closes. */
  static RequestHead ofRefused(HttpMethod method) {
    HttpRequest message = new DefaultHttpRequest(HttpVersion.HTTP_1_1, method, "/");
    return new RequestHead(message, 0, 0, false, false, false);
  }

  boolean isHttp10() {
    return message.protocolVersion().minorVersion() == 0;
  }
}
