package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.jsoniter.CodegenAccess;
import com.jsoniter.JsonIterator;
import dev.oneport.protocol.json.internal.Utf8Scan;
import java.io.IOException;
import java.util.Arrays;

/**
 * Walks a document that {@link JsonGrammar} has passed. Confined to one call.
 *
 * <p>This is the only user of jsoniter's iterator, which finds tokens, skips values and reads short
 * integers. {@code CodegenAccess} is its low-level door, and generates nothing. Strings stay UTF-8,
 * as protobuf wants them, and other numbers go to {@link NumberText}. The iterator declares {@code
 * IOException} but has no cause to throw it on an array.
 */
final class JsonReader {
  /** The kinds of JSON value. */
  enum Kind {
    OBJECT,
    ARRAY,
    STRING,
    NUMBER,
    BOOLEAN,
    NULL
  }

  private static final byte[] NO_BYTES = {};
  private static final int ALWAYS_FITS_LONG = 18;

  private final byte[] json;
  private final int end;
  private final JsonIterator iterator;
  private byte[] unescaped = NO_BYTES;
  private int offset;

  /** The UTF-8 of the last key, string or number text; lent until the next one is read. */
  byte[] text = NO_BYTES;

  int textStart;
  int textEnd;

  JsonReader(JsonText input) {
    json = input.bytes;
    end = input.end;
    offset = input.start;
    iterator = JsonIterator.parse(json, input.start, end);
  }

  /** Where the last key, or the last value that was looked at, starts. */
  int offset() {
    return offset;
  }

  /** Goes to a value whose {@link #offset} was noted earlier. */
  void seek(int valueOffset) {
    offset = valueOffset;
    iterator.reset(json, valueOffset, end);
  }

  Kind peek() throws IOException {
    byte first = CodegenAccess.nextToken(iterator);
    seek(CodegenAccess.head(iterator) - 1);
    return switch (first) {
      case '{' -> Kind.OBJECT;
      case '[' -> Kind.ARRAY;
      case '"' -> Kind.STRING;
      case 't', 'f' -> Kind.BOOLEAN;
      case 'n' -> Kind.NULL;
      default -> Kind.NUMBER;
    };
  }

  void expect(Kind kind, String what) throws IOException {
    if (peek() != kind) {
      throw expected(what);
    }
  }

  /** Blames the kind of the last value that was looked at. Values may be secret: none is quoted. */
  Fault expected(String what) throws IOException {
    seek(offset);
    String found =
        switch (peek()) {
          case OBJECT -> "an object";
          case ARRAY -> "an array";
          case STRING -> "a string";
          case NUMBER -> "a number";
          case BOOLEAN -> "a boolean";
          case NULL -> "null";
        };
    return new Fault("expected " + what + ", got " + found);
  }

  /** Blames the content of the string or number that was read last. */
  Fault invalid(String what) {
    String kind = json[offset] == '"' ? "string" : "number";
    return new Fault("expected " + what + ", but this " + kind + " is not one");
  }

  /** Enters an object or goes on in it. Leaves the key in {@link #text}, or passes the end. */
  boolean nextKey() throws IOException {
    byte token = CodegenAccess.nextToken(iterator);
    if (token != '}') { // An opening brace or a comma.
      token = CodegenAccess.nextToken(iterator);
    }
    if (token == '}') {
      return false;
    }
    offset = CodegenAccess.head(iterator) - 1;
    readStringAt(offset);
    CodegenAccess.nextToken(iterator); // The colon.
    return true;
  }

  /** Enters an array or goes on in it; false once it has passed the end. */
  boolean nextElement() throws IOException {
    return iterator.readArray();
  }

  void skipValue() throws IOException {
    iterator.skip();
  }

  boolean readBoolean() throws IOException {
    expect(Kind.BOOLEAN, "true or false");
    return iterator.readBoolean();
  }

  /** Reads a string into {@link #text}. */
  void readText(String what) throws IOException {
    expect(Kind.STRING, what);
    readStringAt(offset);
  }

  /** Reads an integer in any notation, bare or quoted. */
  long readInteger(IntegerRange range) throws IOException {
    if (peek() == Kind.NUMBER && isShortInteger()) {
      long value = iterator.readLong();
      if (!range.contains(value)) {
        throw invalid(range.description);
      }
      return value;
    }
    readNumberText(range.description);
    return textAsInteger(range);
  }

  /** Reads a bare number, or a string that ought to hold one, into {@link #text}. */
  void readNumberText(String what) throws IOException {
    if (peek() == Kind.NUMBER) {
      setText(json, offset, JsonGrammar.number(json, offset, end));
      iterator.reset(json, textEnd, end);
    } else {
      readText(what);
    }
  }

  long textAsInteger(IntegerRange range) {
    try {
      return NumberText.parseInteger(text, textStart, textEnd, range);
    } catch (NumberFormatException | ArithmeticException e) {
      throw invalid(range.description);
    }
  }

  String textAsString() {
    return new String(text, textStart, textEnd - textStart, UTF_8);
  }

  boolean textEquals(byte[] utf8) {
    return Arrays.equals(text, textStart, textEnd, utf8, 0, utf8.length);
  }

  /** Reads an earlier key or string again for an error's text. The walk cannot go on after it. */
  String stringAt(int stringOffset) {
    readStringAt(stringOffset);
    return textAsString();
  }

  private boolean isShortInteger() {
    int at = offset + 1;
    while (json[at] >= '0' && json[at] <= '9') {
      at++;
    }
    return at - offset <= ALWAYS_FITS_LONG && json[at] != '.' && (json[at] | 0x20) != 'e';
  }

  private void readStringAt(int open) {
    int close = Utf8Scan.nextQuoteOrBackslash(json, open + 1);
    if (json[close] == '"') {
      setText(json, open + 1, close);
    } else {
      while (json[close] != '"') {
        close = Utf8Scan.nextQuoteOrBackslash(json, close + 2);
      }
      unescape(open + 1, close);
    }
    iterator.reset(json, close + 1, end);
  }

  private void unescape(int from, int to) {
    if (unescaped.length < to - from) { // No escape is shorter than what it stands for.
      unescaped = new byte[to - from];
    }
    int length = 0;
    for (int at = from; at < to; ) {
      if (json[at] != '\\') {
        int run = Utf8Scan.nextQuoteOrBackslash(json, at) - at;
        System.arraycopy(json, at, unescaped, length, run);
        length += run;
        at += run;
      } else if (json[at + 1] != 'u') {
        unescaped[length++] = (byte) "\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(json[at + 1]));
        at += 2;
      } else {
        int codePoint = JsonGrammar.unicodeEscape(json, at);
        at += JsonGrammar.UNICODE_ESCAPE_LENGTH;
        if (Character.isHighSurrogate((char) codePoint)) {
          char low = (char) JsonGrammar.unicodeEscape(json, at);
          codePoint = Character.toCodePoint((char) codePoint, low);
          at += JsonGrammar.UNICODE_ESCAPE_LENGTH;
        }
        length = putUtf8(codePoint, length);
      }
    }
    setText(unescaped, 0, length);
  }

  private int putUtf8(int codePoint, int from) {
    int trailing = codePoint < 0x80 ? 0 : codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
    int leadMark = trailing == 0 ? 0 : 0xff80 >> trailing;
    int at = from;
    unescaped[at++] = (byte) (leadMark | (codePoint >> (6 * trailing)));
    while (--trailing >= 0) {
      unescaped[at++] = (byte) (0x80 | ((codePoint >> (6 * trailing)) & 0x3f));
    }
    return at;
  }

  private void setText(byte[] bytes, int from, int to) {
    text = bytes;
    textStart = from;
    textEnd = to;
  }
}
