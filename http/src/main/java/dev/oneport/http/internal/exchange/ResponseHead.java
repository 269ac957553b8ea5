package dev.oneport.http.internal.exchange;

import dev.oneport.protocol.RpcException;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/**
 * A status and its headers. Nobody changes the list once it is here, so that a head can be a
 * constant for many responses.
 *
 * @param reason a checked phrase for HTTP/1.1, or null for the usual one
 */
public record ResponseHead(int status, @Nullable String reason, HeaderList headers) {
  public ResponseHead(int status, HeaderList headers) {
    this(status, null, headers);
  }

  /** Returns the head of a failure whose body is its text. */
  public static ResponseHead ofError(RpcException error) {
    HeaderList headers =
        new HeaderList()
            .add(HttpHeaderNames.CONTENT_TYPE, AsciiString.of("text/plain; charset=utf-8"))
            .add(AsciiString.of("x-content-type-options"), AsciiString.of("nosniff"))
            .add(
                AsciiString.of("x-bd-error-code"),
                AsciiString.of(Integer.toString(error.brpcCode())));
    return new ResponseHead(error.httpStatus(), headers);
  }

  /** Returns false for the statuses that never have a body. */
  public boolean allowsBody() {
    return status != 204 && status != 304;
  }
}
