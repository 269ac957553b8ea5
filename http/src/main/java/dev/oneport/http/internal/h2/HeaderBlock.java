package dev.oneport.http.internal.h2;

import dev.oneport.http.internal.exchange.DateLine;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.grpc.GrpcHeaders;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.ReadOnlyHttp2Headers;
import io.netty.util.AsciiString;

/**
 * A response's head or trailers, as HPACK takes them.
 *
 * @param bytes their size as HTTP/2 counts it, which their encoding never exceeds
 */
record HeaderBlock(Http2Headers fields, int bytes) {
  private static final int STATUS_BYTES = ":status200".length() + RequestHeaders.FIELD_OVERHEAD;

  /** A negative {@code contentLength} leaves that header out. */
  static HeaderBlock ofHead(int status, HeaderList headers, long contentLength) {
    boolean dated = status >= 200 && needsDate(headers);
    AsciiString[] pairs = toPairs(headers, (dated ? 1 : 0) + (contentLength < 0 ? 0 : 1));
    if (dated) {
      pairs[2 * headers.size()] = HttpHeaderNames.DATE;
      pairs[2 * headers.size() + 1] = DateLine.value();
    }
    if (contentLength >= 0) {
      pairs[pairs.length - 2] = HttpHeaderNames.CONTENT_LENGTH;
      pairs[pairs.length - 1] = new AsciiString(Long.toString(contentLength));
    }
    AsciiString code = HttpResponseStatus.valueOf(status).codeAsText();
    return new HeaderBlock(
        ReadOnlyHttp2Headers.serverHeaders(false, code, pairs), STATUS_BYTES + sizeOf(pairs));
  }

  static HeaderBlock ofTrailers(HeaderList trailers) {
    AsciiString[] pairs = toPairs(trailers, 0);
    return new HeaderBlock(ReadOnlyHttp2Headers.trailers(false, pairs), sizeOf(pairs));
  }

  /** Nothing caches gRPC, and its clients would show the date as metadata. */
  private static boolean needsDate(HeaderList headers) {
    return !GrpcHeaders.isGrpc(headers.get(HttpHeaderNames.CONTENT_TYPE))
        && headers.get(HttpHeaderNames.DATE) == null;
  }

  private static AsciiString[] toPairs(HeaderList headers, int spare) {
    AsciiString[] pairs = new AsciiString[2 * (headers.size() + spare)];
    for (int i = 0; i < headers.size(); i++) {
      pairs[2 * i] = headers.name(i);
      pairs[2 * i + 1] = headers.value(i);
    }
    return pairs;
  }

  private static int sizeOf(AsciiString[] pairs) {
    int bytes = pairs.length / 2 * RequestHeaders.FIELD_OVERHEAD;
    for (AsciiString text : pairs) {
      bytes += text.length();
    }
    return bytes;
  }
}
