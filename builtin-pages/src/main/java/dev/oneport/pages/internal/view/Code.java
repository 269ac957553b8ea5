package dev.oneport.pages.internal.view;

import dev.oneport.protocol.json.internal.JsonWriter;

/** Text that every form shows as it is. */
record Code(String key, String content, boolean preformatted) implements Block {
  @Override
  public void writeHtml(Html html) {
    html.element(preformatted ? "pre" : "p", content, "class", "card padded");
  }

  @Override
  public void writeText(StringBuilder text) {
    text.append(content);
  }

  @Override
  public void writeJson(JsonWriter json) {
    json.name(key).string(content);
  }
}
