package dev.oneport.restful.internal;

import static dev.oneport.restful.internal.BindingException.quote;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;

/**
 * Strict percent-decoding. Input holds one char per wire byte, so raw bytes from 0x80 up count as
 * UTF-8 just as escaped ones do. Text with nothing to decode is returned as it is. Each method
 * throws {@link BindingException} for a broken escape or for bytes that are not UTF-8.
 */
public final class PercentCoding {
  private enum Mode {
    PATH,
    PATH_KEEPING_SLASHES,
    QUERY
  }

  private PercentCoding() {}

  /** Decodes a path or a part of one; {@code +} stays a plus sign. */
  public static String decodePath(String raw) {
    return decode(raw, Mode.PATH);
  }

  /** Like {@link #decodePath}, but {@code %2F} stays as sent, so segments can be told apart. */
  public static String decodePathKeepingSlashes(String raw) {
    return decode(raw, Mode.PATH_KEEPING_SLASHES);
  }

  /** Decodes one name or value of a query or form; {@code +} is a space. */
  public static String decodeQuery(String raw) {
    return decode(raw, Mode.QUERY);
  }

  private static String decode(String raw, Mode mode) {
    if (isPlain(raw, mode)) {
      return raw;
    }
    byte[] bytes = new byte[raw.length()];
    int length = 0;
    int next = 0;
    while (next < raw.length()) {
      int value = raw.charAt(next);
      int width = 1;
      if (value == '%') {
        int escaped = escapeAt(raw, next, mode);
        if (escaped != '/' || mode != Mode.PATH_KEEPING_SLASHES) {
          value = escaped;
          width = 3;
        }
      } else if (value == '+' && mode == Mode.QUERY) {
        value = ' ';
      } else if (value > 0xFF) {
        throw notUtf8(raw, mode);
      }
      bytes[length++] = (byte) value;
      next += width;
    }
    String text = new String(bytes, 0, length, UTF_8);
    // The lenient decoder is the fast one, and marks every fault with a replacement character.
    if (text.indexOf(0xFFFD) < 0) {
      return text;
    }
    try {
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes, 0, length)).toString();
    } catch (CharacterCodingException e) {
      throw notUtf8(raw, mode);
    }
  }

  private static boolean isPlain(String raw, Mode mode) {
    for (int i = 0; i < raw.length(); i++) {
      char c = raw.charAt(i);
      if (c == '%' || c >= 0x80 || (c == '+' && mode == Mode.QUERY)) {
        return false;
      }
    }
    return true;
  }

  private static int escapeAt(String raw, int percent, Mode mode) {
    if (percent + 2 >= raw.length()
        || !HexFormat.isHexDigit(raw.charAt(percent + 1))
        || !HexFormat.isHexDigit(raw.charAt(percent + 2))) {
      throw new BindingException(
          "Broken percent-escape in the "
              + place(mode)
              + " at "
              + quote(raw.substring(percent))
              + ": % needs two hex digits, and a percent sign is written %25");
    }
    return HexFormat.fromHexDigits(raw, percent + 1, percent + 3);
  }

  private static BindingException notUtf8(String raw, Mode mode) {
    return new BindingException("The " + place(mode) + " text " + quote(raw) + " is not UTF-8");
  }

  private static String place(Mode mode) {
    return mode == Mode.QUERY ? "query or form" : "path";
  }
}
