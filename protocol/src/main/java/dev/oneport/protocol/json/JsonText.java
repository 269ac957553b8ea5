package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A private copy of the input as UTF-8, whatever encoding it came in. */
final class JsonText {
  /** Zero bytes after the text: they end every token, and let scans read whole words. */
  private static final int PADDING = Long.BYTES;

  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");

  final byte[] bytes;
  final int start;
  final int end;

  /** The input as it came, if that was not UTF-8. */
  private record Source(ByteBuffer bytes, Charset charset) {}

  private final @Nullable Source source;

  private JsonText(byte[] padded, @Nullable Source source) {
    this.source = source;
    bytes = padded;
    start =
        padded[0] == (byte) 0xef && padded[1] == (byte) 0xbb && padded[2] == (byte) 0xbf ? 3 : 0;
    end = padded.length - PADDING;
  }

  /** Borrows {@code json}; moves no index. A byte order mark outranks the declared charset. */
  static JsonText of(ByteBuf json, @Nullable Charset declared) {
    byte[] padded = new byte[json.readableBytes() + PADDING];
    json.getBytes(json.readerIndex(), padded, 0, json.readableBytes());
    JsonText text = new JsonText(padded, null);
    Charset charset = text.charset(declared);
    if (charset.equals(UTF_8) || text.isEmpty()) {
      return text;
    }
    ByteBuffer encoded = ByteBuffer.wrap(padded, 0, text.end);
    try {
      Source source = new Source(encoded.duplicate(), charset);
      return of(charset.newDecoder().decode(encoded).toString(), source);
    } catch (CharacterCodingException e) {
      throw new Fault("the text is not valid " + charset.name(), encoded.position()).toException();
    }
  }

  static JsonText of(String json) {
    return of(json, null);
  }

  private static JsonText of(String json, @Nullable Source source) {
    for (int i = 0; i < json.length(); i++) {
      // The JDK would encode half a pair as a question mark.
      if (Character.isSurrogate(json.charAt(i))
          && Character.isBmpCodePoint(json.codePointAt(i++))) {
        throw new Fault("the text holds a lone surrogate")
            .toException(offsetOfChar(json, i - 1, source));
      }
    }
    byte[] utf8 = json.getBytes(UTF_8);
    return new JsonText(Arrays.copyOf(utf8, utf8.length + PADDING), source);
  }

  /** Whether there was no input. A lone byte order mark is input, though not valid JSON. */
  boolean isEmpty() {
    return end == 0 && source == null;
  }

  /** Reports a fault at the offset that the sender would count, in the bytes that it sent. */
  JsonException failure(Fault fault, int lastTokenOffset) {
    int at = fault.offsetOr(lastTokenOffset);
    if (source == null || at == Fault.NO_OFFSET) {
      return fault.toException(at);
    }
    String before = new String(bytes, 0, at, UTF_8);
    return fault.toException(offsetOfChar(before, before.length(), source));
  }

  private static int offsetOfChar(String text, int index, @Nullable Source source) {
    if (source == null) {
      return text.substring(0, index).getBytes(UTF_8).length;
    }
    ByteBuffer encoded = source.bytes().duplicate();
    source.charset().newDecoder().decode(encoded, CharBuffer.allocate(index), true);
    return encoded.position(); // The decoder stops when its output is full.
  }

  private Charset charset(@Nullable Charset declared) {
    int firstPair = ((bytes[0] & 0xff) << 8) | (bytes[1] & 0xff);
    int secondPair = ((bytes[2] & 0xff) << 8) | (bytes[3] & 0xff);
    if (firstPair == 0xfffe) {
      return secondPair == 0 && end >= 4 ? UTF_32LE : UTF_16LE;
    } else if (firstPair == 0xfeff) {
      return UTF_16BE;
    } else if (firstPair == 0 && secondPair == 0xfeff) {
      return UTF_32BE;
    } else if (declared == null || start > 0) {
      return UTF_8;
    }
    // Windows means little-endian by "UTF-16". JSON starts with ASCII, so the first byte tells.
    return declared.equals(UTF_16) && bytes[0] != 0 ? UTF_16LE : declared;
  }
}
