package dev.oneport.pages.internal.view;

import dev.oneport.protocol.json.internal.JsonWriter;

/** A part of a page. One that writes only HTML is a control or a chart, and holds no data. */
@FunctionalInterface
public interface Block {
  void writeHtml(Html html);

  default void writeText(StringBuilder text) {}

  /** Writes members of the page's object. */
  default void writeJson(JsonWriter json) {}

  /** Returns a sentence for browsers. */
  static Block note(String text) {
    return html -> html.element("p", text, "class", "note");
  }

  /** Returns an answer of one line, which JSON has under {@code key}. */
  static Block message(String key, String text) {
    return new Code(key, text, false);
  }

  /** Returns text whose lines matter. */
  static Block code(String key, String text) {
    return new Code(key, text, true);
  }
}
