package dev.oneport.protocol;

import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A request as it came, over HTTP/1.1 or HTTP/2 alike. Threading is the {@link Controller}'s. */
public interface ServerHttpRequest {
  /** Returns the HTTP method, such as {@code GET}. */
  String method();

  /** Returns the path, still percent-encoded and without the query. */
  String path();

  /** Returns what follows the method's name or matched a mapping's star, still percent-encoded. */
  String unresolvedPath();

  /** Returns the unresolved path with its escapes decoded. It may hold {@code ..} segments. */
  String decodedUnresolvedPath();

  /** Returns the decoded values that a path template captured, by name. */
  Map<String, String> pathParameters();

  /** Returns the text after the question mark as sent, or the empty string. */
  String rawQuery();

  /** Returns the decoded query in the order sent; a bare key has one empty value. */
  Map<String, List<String>> queryParameters();

  /** Returns the last decoded value of a query key, or null. */
  default @Nullable String queryParameter(String name) {
    List<String> values = queryParameters().get(name);
    return values == null ? null : values.get(values.size() - 1);
  }

  /** Returns the headers, with names in lower case. */
  Metadata headers();

  /** Returns the Content-Type as sent, or null. */
  @Nullable String contentType();

  /**
   * Lends the request attachment with its Content-Encoding undone, until the handler ends.
   *
   * @throws RpcException if it is corrupt or inflates past {@link Limit#MAX_BODY_BYTES}
   */
  ByteBuf inflatedBody();

  /**
   * Returns the body as it arrives.
   *
   * @throws IllegalStateException unless the method {@linkplain RpcService.Builder#progressiveRead
   *     reads progressively}
   */
  ProgressiveReader progressiveReader();
}
