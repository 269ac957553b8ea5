package dev.oneport.http.internal.exchange;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import java.util.Set;

/** The request methods that the server knows without being told. */
public final class HttpMethods {
  /** RFC 9110's, PATCH, QUERY, and those of WebDAV, UPnP and caches that brpc accepts. */
  private static final Set<String> KNOWN =
      Set.of(
          ("GET HEAD POST PUT DELETE CONNECT OPTIONS TRACE PATCH QUERY COPY LOCK MKCOL MOVE"
                  + " PROPFIND PROPPATCH SEARCH UNLOCK REPORT MKACTIVITY CHECKOUT MERGE MKCALENDAR"
                  + " M-SEARCH NOTIFY SUBSCRIBE UNSUBSCRIBE PURGE")
              .split(" "));

  private HttpMethods() {}

  /** Returns false for a method that is served only where a route names it. */
  public static boolean isKnown(String method) {
    return method.equals("POST") || method.equals("GET") || KNOWN.contains(method);
  }

  /** Returns the 501 for a method that nothing serves. */
  public static RpcException notImplemented(String method) {
    return new RpcException(
        ErrorCode.UNIMPLEMENTED, "The HTTP method " + Excerpt.of(method) + " is not implemented");
  }
}
