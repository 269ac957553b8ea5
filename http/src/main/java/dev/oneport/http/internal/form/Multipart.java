package dev.oneport.http.internal.form;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a whole {@code multipart/form-data} body (RFC 7578) into parts, without a copy. Netty's
 * decoder would copy each part and keep it until destroyed. Confined.
 */
public final class Multipart {
  /**
   * One part.
   *
   * @param fileName without any folder, or null if the part is a text field
   * @param content a view of the body
   */
  public record Part(String name, @Nullable String fileName, String contentType, ByteBuf content) {
    /** Returns the content in its declared charset, by default UTF-8. */
    public String text() {
      String charset = HeaderValue.parse(contentType).parameter("charset");
      charset = charset != null ? charset : "UTF-8";
      try {
        return Charset.forName(charset).newDecoder().decode(content.nioBuffer()).toString();
      } catch (CharacterCodingException | IllegalArgumentException e) {
        throw malformed(
            "the field " + Excerpt.of(name) + " cannot be read as " + Excerpt.of(charset));
      }
    }
  }

  private static final int MAX_BOUNDARY_CHARS = 200;
  private static final int CRLF = '\r' << 8 | '\n';
  private static final int DASHES = '-' << 8 | '-';
  private static final byte[] BLANK_LINE = "\r\n\r\n".getBytes(US_ASCII);

  private final ByteBuf body;
  private final Limits limits;

  /** A line break, two dashes and the boundary. */
  private final ByteBuf delimiter;

  /** Borrows {@code body} for as long as the parts are used. */
  public Multipart(ByteBuf body, @Nullable String boundary, Limits limits) {
    if (boundary == null || boundary.isEmpty() || boundary.length() > MAX_BOUNDARY_CHARS) {
      throw malformed("its Content-Type has no usable boundary");
    }
    this.body = body.slice();
    this.limits = limits;
    delimiter = Unpooled.wrappedBuffer(("\r\n--" + boundary).getBytes(ISO_8859_1));
  }

  /**
   * Hands over each part in turn.
   *
   * @throws RpcException if the body is malformed
   */
  public void forEach(Consumer<Part> action) {
    int length = delimiter.readableBytes();
    boolean noPreamble = ByteBufUtil.equals(body, 0, delimiter, 2, length - 2);
    int at = noPreamble && endsDelimiter(length - 2) ? length - 2 : findDelimiter(0) + length;
    while (body.getShort(at) != DASHES) {
      int end = findDelimiter(at);
      action.accept(parse(skipPadding(at), end));
      at = end + length;
    }
  }

  /** {@code start} is the line break that ends the delimiter's line. */
  private Part parse(int start, int end) {
    // The line break of the next delimiter also ends the headers of a part without content.
    int headersEnd = indexOf(Unpooled.wrappedBuffer(BLANK_LINE), start, end + 2);
    if (headersEnd < 0) {
      throw malformed("a part has no blank line after its headers");
    }
    if (headersEnd - start > limits.get(Limit.MAX_HEADER_BYTES)) {
      throw new RpcException(
          ErrorCode.TOO_LARGE,
          "A part's headers are above " + limits.describe(Limit.MAX_HEADER_BYTES));
    }
    Metadata headers = new Metadata();
    body.toString(start, headersEnd - start, UTF_8)
        .lines()
        .map(line -> line.split(":", 2))
        .filter(pair -> pair.length == 2)
        .forEach(pair -> headers.add(pair[0].strip(), pair[1].strip()));
    HeaderValue disposition =
        HeaderValue.parse(Objects.requireNonNullElse(headers.get("content-disposition"), ""));
    String name = disposition.parameter("name");
    if (name == null) {
      throw malformed("a part has no Content-Disposition with a name");
    }
    String path = disposition.parameter("filename");
    int contentStart = Math.min(headersEnd + BLANK_LINE.length, end);
    return new Part(
        unescape(name),
        path == null ? null : baseName(unescape(path)),
        Objects.requireNonNullElse(headers.get("content-type"), "text/plain"),
        body.slice(contentStart, end - contentStart));
  }

  /** Passes over content that only starts like the delimiter. */
  private int findDelimiter(int from) {
    int at = indexOf(delimiter, from, body.writerIndex());
    while (at >= 0 && !endsDelimiter(at + delimiter.readableBytes())) {
      at = indexOf(delimiter, at + delimiter.readableBytes(), body.writerIndex());
    }
    if (at < 0) {
      throw malformed("it ends before its closing boundary");
    }
    return at;
  }

  private boolean endsDelimiter(int at) {
    return holds(at, DASHES) || holds(skipPadding(at), CRLF);
  }

  private boolean holds(int at, int twoBytes) {
    return at + 2 <= body.writerIndex() && body.getShort(at) == twoBytes;
  }

  private int skipPadding(int from) {
    int at = from;
    while (at < body.writerIndex() && (body.getByte(at) == ' ' || body.getByte(at) == '\t')) {
      at++;
    }
    return at;
  }

  /** Linear, because no needle has a CR beyond its first three bytes. */
  private int indexOf(ByteBuf needle, int from, int to) {
    int length = needle.readableBytes();
    for (int at = from; at + length <= to; at++) {
      at = body.indexOf(at, to, (byte) '\r');
      if (at < 0 || at + length > to) {
        break;
      }
      if (ByteBufUtil.equals(body, at, needle, 0, length)) {
        return at;
      }
    }
    return -1;
  }

  /** Browsers and curl write a quote in a name so. */
  private static String unescape(String name) {
    return name.replace("%22", "\"");
  }

  private static String baseName(String path) {
    String name = path.substring(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1);
    return name.equals(".") || name.equals("..") ? "" : name;
  }

  private static RpcException malformed(String fault) {
    return new RpcException(ErrorCode.BAD_REQUEST, "The multipart body is malformed: " + fault);
  }
}
