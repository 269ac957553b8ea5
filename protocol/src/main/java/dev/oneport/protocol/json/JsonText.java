package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import java.nio.ByteBuffer;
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

  private JsonText(byte[] padded) {
    bytes = padded;
    start =
        padded[0] == (byte) 0xef && padded[1] == (byte) 0xbb && padded[2] == (byte) 0xbf ? 3 : 0;
    end = padded.length - PADDING;
  }

  /** Borrows {@code json}; moves no index. A byte order mark outranks the declared charset. */
  static JsonText of(ByteBuf json, @Nullable Charset declared) {
    byte[] padded = new byte[json.readableBytes() + PADDING];
    json.getBytes(json.readerIndex(), padded, 0, json.readableBytes());
    JsonText text = new JsonText(padded);
    Charset charset = text.charset(declared);
    if (charset.equals(UTF_8)) {
      return text;
    }
    ByteBuffer encoded = ByteBuffer.wrap(padded, 0, text.end);
    try {
      return of(charset.newDecoder().decode(encoded).toString());
    } catch (CharacterCodingException e) {
      throw new Fault("the text is not valid " + charset.name(), encoded.position())
          .toException(Fault.NO_OFFSET);
    }
  }

  static JsonText of(String json) {
    for (int i = 0; i < json.length(); i++) {
      // The JDK would encode half a pair as a question mark.
      if (Character.isSurrogate(json.charAt(i))
          && Character.isBmpCodePoint(json.codePointAt(i++))) {
        throw new Fault("the text holds a lone surrogate")
            .toException(json.substring(0, i - 1).getBytes(UTF_8).length);
      }
    }
    byte[] utf8 = json.getBytes(UTF_8);
    return new JsonText(Arrays.copyOf(utf8, utf8.length + PADDING));
  }

  boolean isEmpty() {
    return start == end;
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
