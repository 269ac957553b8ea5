package dev.oneport.http.internal.h1;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.http.internal.exchange.DateLine;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.protocol.internal.call.BatchWriter;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.util.AsciiString;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes one connection's responses straight into its output batch. Confined to the loop. */
final class ResponseWriter {
  /** What a response says about its connection. */
  enum Persistence {
    IMPLIED(""),
    KEEP_ALIVE("Connection: keep-alive\r\n"),
    CLOSE("Connection: close\r\n");

    private final String line;

    Persistence(String line) {
      this.line = line;
    }
  }

  /** In place of a length: the body comes in chunks. */
  static final long CHUNKED = -1;

  /** In place of a length: there is no body, or closing the connection ends it. */
  static final long UNFRAMED = -2;

  /** How every response starts, whatever its status. */
  private static final String VERSION = "HTTP/1.1 ";

  private static final int FIRST_STATUS = 100;
  private static final byte[][] STATUS_LINES =
      IntStream.range(FIRST_STATUS, 600)
          .mapToObj(status -> statusLine(status, null))
          .toArray(byte[][]::new);
  private static final byte[] CONTENT_LENGTH = "Content-Length: ".getBytes(US_ASCII);
  private static final byte[] IS_CHUNKED = "Transfer-Encoding: chunked\r\n\r\n".getBytes(US_ASCII);
  private static final byte[] LAST_CHUNK = "0\r\n\r\n".getBytes(US_ASCII);
  private static final int CRLF = '\r' << 8 | '\n';
  private static final int COLON_SPACE = ':' << 8 | ' ';

  /** Room for the usual head; the buffer grows for a longer one. */
  private static final int HEAD_BYTES = 256;

  private static final int CHUNK_FRAME_BYTES = 12;

  private final BatchWriter out;

  /** How much of {@link #VERSION} has gone ahead of the next head. */
  private int sentAhead;

  ResponseWriter(BatchWriter out) {
    this.out = out;
  }

  /** Writes a 1xx response; each of its header lines ends in CRLF. */
  void writeInterim(int status, String headerLines) {
    ByteBuf buffer = beginHead(STATUS_LINES[status - FIRST_STATUS], 0);
    buffer.writeCharSequence(headerLines, US_ASCII);
    buffer.writeShort(CRLF);
  }

  /** Writes a head. {@code length} is the body's, {@link #CHUNKED} or {@link #UNFRAMED}. */
  void writeHead(ResponseHead head, long length, Persistence persistence) {
    int index = head.status() - FIRST_STATUS;
    byte[] statusLine =
        head.reason() == null && index < STATUS_LINES.length
            ? STATUS_LINES[index]
            : statusLine(head.status(), head.reason());
    ByteBuf buffer = beginHead(statusLine, length <= BatchWriter.MAX_COPIED_BYTES ? length : 0);
    HeaderList headers = head.headers();
    boolean dated = false;
    for (int i = 0; i < headers.size(); i++) {
      AsciiString name = headers.name(i);
      dated |= name.length() == 4 && name.equals(HttpHeaderNames.DATE);
      write(name, buffer).writeShort(COLON_SPACE);
      write(headers.value(i), buffer).writeShort(CRLF);
    }
    if (!dated) {
      buffer.writeBytes(DateLine.now());
    }
    if (persistence != Persistence.IMPLIED) {
      buffer.writeCharSequence(persistence.line, US_ASCII);
    }
    if (length >= 0) {
      writeDecimal(length, buffer.writeBytes(CONTENT_LENGTH));
      buffer.writeInt(CRLF << 16 | CRLF);
    } else if (length == CHUNKED) {
      buffer.writeBytes(IS_CHUNKED);
    } else {
      buffer.writeShort(CRLF);
    }
  }

  /** Takes {@code piece}. An empty one writes nothing, as an empty chunk would end the body. */
  void writeBody(ByteBuf piece, boolean chunked) {
    if (chunked && piece.isReadable()) {
      ByteBuf buffer = out.buffer(CHUNK_FRAME_BYTES);
      buffer.writeCharSequence(Integer.toHexString(piece.readableBytes()), US_ASCII);
      buffer.writeShort(CRLF);
      out.send(piece);
      out.buffer(CHUNK_FRAME_BYTES).writeShort(CRLF);
    } else {
      out.send(piece);
    }
  }

  void writeLastChunk() {
    out.buffer(LAST_CHUNK.length).writeBytes(LAST_CHUNK);
  }

  /** Between responses, sends a byte of the next one early. */
  void probeBeforeHead() {
    if (sentAhead < VERSION.length()) {
      out.buffer(1).writeByte(VERSION.charAt(sentAhead++));
    }
  }

  /** Between chunks, sends a leading zero of the next one's size. */
  void probeBeforeChunk() {
    out.buffer(1).writeByte('0');
  }

  private ByteBuf beginHead(byte[] statusLine, long bodyBytes) {
    ByteBuf buffer = out.buffer(HEAD_BYTES + (int) bodyBytes);
    buffer.writeBytes(statusLine, sentAhead, statusLine.length - sentAhead);
    sentAhead = 0;
    return buffer;
  }

  private static ByteBuf write(AsciiString text, ByteBuf buffer) {
    return buffer.writeBytes(text.array(), text.arrayOffset(), text.length());
  }

  private static void writeDecimal(long number, ByteBuf buffer) {
    if (number >= 10) {
      writeDecimal(number / 10, buffer);
    }
    buffer.writeByte('0' + (int) (number % 10));
  }

  private static byte[] statusLine(int status, @Nullable String reason) {
    String phrase = reason != null ? reason : usualPhrase(status);
    return (VERSION + status + " " + phrase + "\r\n").getBytes(UTF_8);
  }

  private static String usualPhrase(int status) {
    String phrase = HttpResponseStatus.valueOf(status).reasonPhrase();
    int number = phrase.indexOf(" ("); // Netty's "Client Error (499)".
    return number < 0 ? phrase : phrase.substring(0, number);
  }
}
