package dev.oneport.http.internal.h1;

import static io.netty.handler.codec.http.HttpHeaderNames.CONNECTION;
import static io.netty.handler.codec.http.HttpHeaderNames.CONTENT_LENGTH;
import static io.netty.handler.codec.http.HttpHeaderNames.EXPECT;
import static io.netty.handler.codec.http.HttpHeaderNames.HOST;
import static io.netty.handler.codec.http.HttpHeaderNames.TRANSFER_ENCODING;
import static io.netty.handler.codec.http.HttpHeaderNames.UPGRADE;

import dev.oneport.http.internal.exchange.HttpMethods;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpMessageDecoderResult;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.netty.util.AsciiString;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Netty's request decoder, stepped by hand so that decoding can stop between requests, and the
 * checks of RFC 9112 that it leaves out. Whatever a proxy might frame differently is refused.
 * Confined to the connection's loop.
 */
final class RequestDecoder extends HttpRequestDecoder {
  private static final Pattern ABSOLUTE_FORM = Pattern.compile("(?i)https?://([^/?#@]+)([/?].*)?");

  private final Limits limits;

  /** Counted as the names go by, which spares a plain request the look-ups. */
  private int hosts;

  private int lengths;
  private boolean hasConnection;
  private boolean hasRareHeader;

  RequestDecoder(Limits limits) {
    super(
        new HttpDecoderConfig()
            .setMaxInitialLineLength((int) limits.get(Limit.MAX_REQUEST_LINE_BYTES))
            .setMaxHeaderSize((int) limits.get(Limit.MAX_HEADER_BYTES))
            .setMaxChunkSize(Integer.MAX_VALUE)
            .setStrictLineParsing(true));
    this.limits = limits;
  }

  /** Borrows {@code input}, and decodes at most one head or one chunk. */
  void step(ChannelHandlerContext ctx, ByteBuf input, List<Object> out) {
    try {
      decode(ctx, input, out);
    } catch (Exception e) {
      throw new DecoderException(e); // Bad input comes as a failed message instead.
    }
  }

  @Override
  protected HttpMessage createMessage(String[] initialLine) throws Exception {
    hosts = 0;
    lengths = 0;
    hasConnection = false;
    hasRareHeader = false;
    return super.createMessage(initialLine);
  }

  @Override
  protected AsciiString splitHeaderName(byte[] line, int start, int length) {
    AsciiString name = super.splitHeaderName(line, start, length);
    switch (length) {
      case 4 -> hosts += HOST.contentEqualsIgnoreCase(name) ? 1 : 0;
      case 6 -> hasRareHeader |= (line[start] | 0x20) == 'e'; // Expect, and not Accept.
      case 7 -> hasRareHeader |= UPGRADE.contentEqualsIgnoreCase(name);
      case 10 -> hasConnection |= CONNECTION.contentEqualsIgnoreCase(name);
      case 14 -> lengths += CONTENT_LENGTH.contentEqualsIgnoreCase(name) ? 1 : 0;
      case 17 -> hasRareHeader |= TRANSFER_ENCODING.contentEqualsIgnoreCase(name);
      default -> {}
    }
    return name;
  }

  /**
   * Checks the head that the last step gave.
   *
   * @throws RpcException with the answer, if it is refused
   */
  RequestHead check(HttpRequest request) {
    if (!(request.decoderResult() instanceof HttpMessageDecoderResult sizes)) {
      throw explain(request.decoderResult().cause());
    }
    HttpVersion version = request.protocolVersion();
    if (version.majorVersion() != 1) {
      throw refusal(505, version + " is not supported in a request line; send HTTP/1.1");
    }
    boolean http10 = version.minorVersion() == 0;
    if (hosts > 1 || (hosts == 0 && !http10)) {
      throw refusal(400, "The request needs exactly one Host header");
    }
    checkTarget(request);
    HttpHeaders headers = request.headers();
    long length = contentLength(headers, http10);
    boolean keepAlive =
        hasConnection
            ? !headers.containsValue(CONNECTION, HttpHeaderValues.CLOSE, true)
                && (!http10 || headers.containsValue(CONNECTION, HttpHeaderValues.KEEP_ALIVE, true))
            : !http10;
    boolean rare = hasRareHeader && !http10;
    return new RequestHead(
        request,
        length,
        sizes.totalSize(),
        // An unknown method may be another protocol's, whose next bytes are no request.
        keepAlive && HttpMethods.isKnown(request.method().name()),
        rare && expectsContinue(headers) && length != 0,
        rare && headers.contains(UPGRADE));
  }

  /** Returns the answer to a chunked body that did not decode. */
  RpcException explainChunk(Throwable cause) {
    return cause instanceof TooLongHttpHeaderException
        ? explain(cause)
        : malformed("chunked body", cause);
  }

  static RpcException refusal(int status, String text) {
    return new RpcException(ErrorCode.BAD_REQUEST, text).withHttpStatus(status);
  }

  private RpcException explain(Throwable cause) {
    if (cause instanceof TooLongHttpLineException) {
      return refusal(414, "The request line is above " + advice(Limit.MAX_REQUEST_LINE_BYTES));
    }
    if (cause instanceof TooLongHttpHeaderException) {
      return refusal(431, "The headers are above " + advice(Limit.MAX_HEADER_BYTES));
    }
    return malformed("request", cause);
  }

  private String advice(Limit limit) {
    return limits.describe(limit) + "; send less or raise that setting";
  }

  private static RpcException malformed(String part, Throwable cause) {
    String detail = cause.getMessage();
    return refusal(
        400, "Malformed HTTP " + part + (detail == null ? "" : ": " + Excerpt.of(detail)));
  }

  private static void checkTarget(HttpRequest request) {
    if (request.method().equals(HttpMethod.CONNECT)) {
      throw HttpMethods.notImplemented("CONNECT");
    }
    String target = request.uri();
    if (target.startsWith("/")
        || (target.equals("*") && request.method().equals(HttpMethod.OPTIONS))) {
      return;
    }
    Matcher url = ABSOLUTE_FORM.matcher(target);
    if (!url.matches()) {
      throw refusal(400, "The request's target must start with a slash: " + Excerpt.of(target));
    }
    String rest = Objects.requireNonNullElse(url.group(2), "");
    request.setUri(rest.startsWith("/") ? rest : "/" + rest).headers().set(HOST, url.group(1));
  }

  private long contentLength(HttpHeaders headers, boolean http10) {
    if (hasRareHeader && headers.contains(TRANSFER_ENCODING)) {
      String codings = String.join(",", headers.getAll(TRANSFER_ENCODING)).toLowerCase(Locale.ROOT);
      if (lengths > 0 || http10) {
        throw refusal(400, "Transfer-Encoding goes with neither Content-Length nor HTTP/1.0");
      }
      if (!codings.equals("chunked")) {
        throw refusal(
            codings.matches("[a-z, ]+, ?chunked") && !codings.startsWith("chunked") ? 501 : 400,
            "Transfer-Encoding must be chunked alone, not " + Excerpt.of(codings));
      }
      return -1;
    }
    if (lengths > 1) {
      throw refusal(400, "The request has several Content-Length headers");
    }
    // Netty has checked the number.
    return lengths == 0 ? 0 : Long.parseLong(headers.get(CONTENT_LENGTH));
  }

  private static boolean expectsContinue(HttpHeaders headers) {
    String expectation = headers.get(EXPECT, "");
    if (!expectation.isEmpty() && !expectation.equalsIgnoreCase("100-continue")) {
      throw refusal(417, "Expect must be 100-continue, not " + Excerpt.of(expectation));
    }
    return !expectation.isEmpty();
  }
}
