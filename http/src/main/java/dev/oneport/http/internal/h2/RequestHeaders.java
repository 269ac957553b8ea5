package dev.oneport.http.internal.h2;

import dev.oneport.protocol.Metadata;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValidationUtil;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.util.AsciiString;
import java.util.Iterator;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The fields of one header block. It notes a fault where Netty's own checks would throw, because
 * they throw before the stream exists, and its next frame would then end the whole connection.
 */
final class RequestHeaders extends DefaultHttp2Headers {
  /** What RFC 9113 adds to the size of each field. */
  static final int FIELD_OVERHEAD = 32;

  private static final int EXPECTED_FIELDS = 8;

  private final long maxBytes;
  private long bytes;
  private boolean hasPseudoField;
  private @Nullable CharSequence method;
  private @Nullable CharSequence scheme;
  private @Nullable CharSequence authority;
  private @Nullable CharSequence path;
  private @Nullable String fault;

  RequestHeaders(long maxBytes) {
    super(false, EXPECTED_FIELDS);
    this.maxBytes = maxBytes;
  }

  /** Returns the head of an HTTP/1.1 request, which has passed that protocol's limits. */
  static RequestHeaders of(HttpRequest request) {
    RequestHeaders headers = new RequestHeaders(Long.MAX_VALUE);
    headers.method = request.method().name();
    headers.scheme = "http";
    headers.path = request.uri();
    for (Map.Entry<String, String> field : request.headers()) {
      String name = field.getKey().toLowerCase(Locale.ROOT);
      if (!name.equals("http2-settings") && !name.equals("expect")) {
        // Fields about the old connection count as faults, which leaves them out.
        headers.add(AsciiString.of(name), AsciiString.of(field.getValue()));
      }
    }
    return headers;
  }

  @Override
  public Http2Headers add(CharSequence name, CharSequence value) {
    bytes += name.length() + value.length() + FIELD_OVERHEAD;
    if (name.length() > 0 && name.charAt(0) == ':') {
      addPseudo(name, value);
    } else if (!isTooLarge() && isAllowed(name, value)) {
      super.add(name, value);
    }
    return this;
  }

  private void addPseudo(CharSequence name, CharSequence value) {
    hasPseudoField = true;
    CharSequence earlier = value;
    PseudoHeaderName known = PseudoHeaderName.getPseudoHeader(name);
    if (known == PseudoHeaderName.METHOD) {
      earlier = method;
      method = value;
    } else if (known == PseudoHeaderName.PATH) {
      earlier = path;
      path = value;
    } else if (known == PseudoHeaderName.SCHEME) {
      earlier = scheme;
      scheme = value;
    } else if (known == PseudoHeaderName.AUTHORITY) {
      earlier = authority;
      authority = value;
    }
    if (earlier != null || !isEmpty()) {
      fault = "A pseudo-header is unknown, repeated or out of place";
    }
  }

  private boolean isAllowed(CharSequence name, CharSequence value) {
    if (name.length() == 0
        || HttpHeaderValidationUtil.validateToken(name) >= 0
        || hasUpperCase(name)) {
      fault = "A header's name is not a lower-case token";
    } else if (HttpHeaderValidationUtil.isConnectionHeader(name, true)
        || HttpHeaderValidationUtil.isTeNotTrailers(name, value)) {
      fault = "A header is specific to an HTTP/1.1 connection";
    } else if (hasLineBreak(value)) {
      fault = "A header's value holds NUL, CR or LF";
    } else {
      return true;
    }
    return false;
  }

  boolean isTooLarge() {
    return bytes > maxBytes;
  }

  /** Returns why these are not the head of a request, or null. */
  @Nullable String faultAsHead() {
    if (fault != null) {
      return fault;
    }
    if (method == null
        || method.length() == 0
        || HttpHeaderValidationUtil.validateToken(method) >= 0) {
      return "The :method is missing or not a token";
    }
    if (authority != null && hasLineBreak(authority)) {
      return "The :authority holds NUL, CR or LF";
    }
    if (isConnect()) {
      return null;
    }
    if (scheme == null || path == null || path.length() == 0) {
      return "The :scheme or :path is missing";
    }
    return hasLineBreak(path) ? "The :path holds NUL, CR or LF" : null;
  }

  /** Returns why these are not trailers, or null. */
  @Nullable String faultAsTrailers() {
    return hasPseudoField ? "Trailers hold a pseudo-header" : fault;
  }

  boolean isConnect() {
    return AsciiString.contentEquals(method, "CONNECT");
  }

  @Override
  public CharSequence method() {
    return method == null ? "" : method;
  }

  @Override
  public CharSequence path() {
    return path == null ? "" : path;
  }

  /** Returns the values of a name as one, or null. Any thread. */
  @Nullable CharSequence joined(AsciiString name) {
    if (authority != null && name.equals(HttpHeaderNames.HOST)) {
      return authority;
    }
    Iterator<CharSequence> values = valueIterator(name);
    if (!values.hasNext()) {
      return null;
    }
    CharSequence first = values.next();
    return values.hasNext()
        ? String.join(name.equals(HttpHeaderNames.COOKIE) ? "; " : ",", getAll(name))
        : first;
  }

  /** Returns the fields as HTTP/1.1 would have them: with a host, and one cookie. Any thread. */
  Metadata toMetadata() {
    Metadata copy = new Metadata();
    CharSequence host = joined(HttpHeaderNames.HOST);
    if (host != null) {
      copy.add("host", host.toString());
    }
    for (Map.Entry<CharSequence, CharSequence> field : this) {
      String name = field.getKey().toString();
      if (!name.equals("host") && !name.equals("cookie")) {
        copy.add(name, field.getValue().toString());
      }
    }
    CharSequence cookie = joined(HttpHeaderNames.COOKIE);
    return cookie == null ? copy : copy.add("cookie", cookie.toString());
  }

  private static boolean hasUpperCase(CharSequence name) {
    for (int i = 0; i < name.length(); i++) {
      if (AsciiString.isUpperCase(name.charAt(i))) {
        return true;
      }
    }
    return false;
  }

  private static boolean hasLineBreak(CharSequence value) {
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      if (c <= '\r' && (c == 0 || c == '\r' || c == '\n')) {
        return true;
      }
    }
    return false;
  }
}
