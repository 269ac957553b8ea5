package dev.oneport.protocol.json;

import dev.oneport.protocol.json.internal.Utf8Scan;
import java.util.HexFormat;

/**
 * The strict pass over a whole document: RFC 8259 grammar, UTF-8, surrogate pairs and depth.
 * jsoniter checks little of this, so it only ever sees text that has passed here.
 *
 * <p>Each method takes the offset of a construct and returns the offset after it.
 */
final class JsonGrammar {
  static final int UNICODE_ESCAPE_LENGTH = 6;

  private final byte[] json;
  private final int end;
  private final int maxDepth;

  private JsonGrammar(JsonText text, int maxDepth) {
    this.json = text.bytes;
    this.end = text.end;
    this.maxDepth = maxDepth;
  }

  static void check(JsonText text, int maxDepth) {
    JsonGrammar grammar = new JsonGrammar(text, maxDepth);
    int after = grammar.space(grammar.value(grammar.space(text.start), 0));
    if (after != text.end) {
      throw grammar.expected("nothing after the JSON value", after);
    }
  }

  /** Returns the offset after the number at {@code from}, or the complement of a bad offset. */
  static int number(byte[] text, int from, int to) {
    int at = from < to && text[from] == '-' ? from + 1 : from;
    at = at < to && text[at] == '0' ? at + 1 : digits(text, at, to);
    if (at >= 0 && at < to && text[at] == '.') {
      at = digits(text, at + 1, to);
    }
    if (at >= 0 && at < to && (text[at] == 'e' || text[at] == 'E')) {
      boolean signed = at + 1 < to && (text[at + 1] == '+' || text[at + 1] == '-');
      at = digits(text, at + (signed ? 2 : 1), to);
    }
    return at;
  }

  /** Returns the UTF-16 unit of the four-digit escape at {@code at}, or -1 if there is none. */
  static int unicodeEscape(byte[] text, int at) {
    if (text[at] != '\\' || text[at + 1] != 'u') {
      return -1;
    }
    int unit = 0;
    for (int i = at + 2; i < at + UNICODE_ESCAPE_LENGTH; i++) {
      if (!HexFormat.isHexDigit(text[i])) {
        return -1;
      }
      unit = (unit << 4) | HexFormat.fromHexDigit(text[i]);
    }
    return unit;
  }

  private static int digits(byte[] text, int from, int to) {
    int at = from;
    while (at < to && text[at] >= '0' && text[at] <= '9') {
      at++;
    }
    return at > from ? at : ~from;
  }

  private int value(int at, int depth) {
    return switch (json[at]) {
      case '"' -> string(at);
      case '{' -> object(at, deeper(depth, at));
      case '[' -> array(at, deeper(depth, at));
      case 't' -> literal(at, "true");
      case 'f' -> literal(at, "false");
      case 'n' -> literal(at, "null");
      default -> {
        int after = number(json, at, end);
        if (after < 0) {
          throw expected(~after == at ? "a value" : "a digit", ~after);
        }
        yield after;
      }
    };
  }

  private int deeper(int depth, int at) {
    if (depth == maxDepth) {
      throw Fault.tooDeep(maxDepth, at);
    }
    return depth + 1;
  }

  private int object(int open, int depth) {
    int at = space(open + 1);
    if (json[at] == '}') {
      return at + 1;
    }
    while (true) {
      if (json[at] != '"') {
        throw expected("a key in double quotes", at);
      }
      int key = at;
      int afterKey = string(key);
      try {
        at = space(afterKey);
        if (json[at] != ':') {
          throw expected("':'", at);
        }
        at = space(value(space(at + 1), depth));
        if (json[at] == '}') {
          return at + 1;
        } else if (json[at] != ',') {
          throw expected("',' or '}'", at);
        }
      } catch (Fault fault) {
        throw fault.inField(Fault.excerpt(json, key + 1, afterKey - 1));
      }
      at = space(at + 1);
    }
  }

  private int array(int open, int depth) {
    int at = space(open + 1);
    if (json[at] == ']') {
      return at + 1;
    }
    for (int index = 0; ; index++) {
      try {
        at = space(value(at, depth));
      } catch (Fault fault) {
        throw fault.atIndex(index);
      }
      if (json[at] == ']') {
        return at + 1;
      } else if (json[at] != ',') {
        throw expected("',' or ']'", at);
      }
      at = space(at + 1);
    }
  }

  private int string(int open) {
    int at = Utf8Scan.skipPlain(json, open + 1, end);
    while (json[at] != '"') {
      int next = json[at] == '\\' ? escape(at) : Utf8Scan.skipMultiByte(json, at, end);
      if (next == at) {
        throw expected(at == end ? "a closing quote" : "text or an escape", at);
      }
      at = Utf8Scan.skipPlain(json, next, end);
    }
    return at + 1;
  }

  private int escape(int at) {
    if ("\"\\/bfnrt".indexOf(json[at + 1]) >= 0) {
      return at + 2;
    }
    int unit = unicodeEscape(json, at);
    if (unit < 0) {
      throw new Fault("invalid escape in a string", at);
    }
    int after = at + UNICODE_ESCAPE_LENGTH;
    if (!Character.isSurrogate((char) unit)) {
      return after;
    }
    if (!Character.isSurrogatePair((char) unit, (char) unicodeEscape(json, after))) {
      throw new Fault("a string holds a lone surrogate", at);
    }
    return after + UNICODE_ESCAPE_LENGTH;
  }

  private int literal(int at, String word) {
    for (int i = 1; i < word.length(); i++) {
      if (json[at + i] != word.charAt(i)) {
        throw expected(word, at + i);
      }
    }
    return at + word.length();
  }

  private int space(int from) {
    int at = from;
    for (byte b = json[at]; b <= ' ' && (b == ' ' || b == '\n' || b == '\r' || b == '\t'); ) {
      b = json[++at];
    }
    return at;
  }

  private Fault expected(String what, int at) {
    if (at == end) {
      return new Fault("expected " + what + ", but the input ends", at);
    }
    int after = json[at] < 0 ? Utf8Scan.skipMultiByte(json, at, end) : at + 1;
    if (after == at || (json[at] == 0 && at < 2)) { // An early zero is UTF-16 without its mark.
      return new Fault("the text is not valid UTF-8; send UTF-8 or declare its charset", at);
    }
    return new Fault("expected " + what + ", got \"" + Fault.excerpt(json, at, after) + '"', at);
  }
}
