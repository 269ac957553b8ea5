package dev.oneport.protocol.json;

import java.io.IOException;

/** The string of a FieldMask: its snake_case paths in lowerCamel, joined by commas. */
final class FieldMaskText {
  private FieldMaskText() {}

  /** Also takes paths that are in snake_case already. */
  static void read(FieldPlan paths, JsonReader json, WireWriter wire) throws IOException {
    json.readText("field paths in one string, separated by commas");
    byte[] path = new byte[2 * (json.textEnd - json.textStart)];
    int length = 0;
    for (int at = json.textStart; at <= json.textEnd; at++) {
      byte next = at < json.textEnd ? json.text[at] : (byte) ',';
      if (next >= 'A' && next <= 'Z') {
        path[length++] = '_';
        path[length++] = (byte) Character.toLowerCase(next);
      } else if (next != ',') {
        path[length++] = next;
      } else if (length > 0) {
        wire.bytesField(paths, path, 0, length);
        length = 0;
      }
    }
  }

  /** Keeps an underscore that no capital can stand for, as in "line_1", so that it reads back. */
  static void append(String path, StringBuilder mask) {
    if (!mask.isEmpty() && !path.isEmpty()) {
      mask.append(',');
    }
    for (int i = 0; i < path.length(); i++) {
      char next = i + 1 < path.length() ? path.charAt(i + 1) : '.';
      boolean hump = path.charAt(i) == '_' && next >= 'a' && next <= 'z';
      mask.append(hump ? Character.toUpperCase(path.charAt(++i)) : path.charAt(i));
    }
  }
}
