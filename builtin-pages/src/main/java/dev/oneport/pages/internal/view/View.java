package dev.oneport.pages.internal.view;

import dev.oneport.protocol.json.internal.JsonWriter;
import java.util.ArrayList;
import java.util.List;

/** One page's data, from which its text, HTML and JSON are all written. Not thread-safe. */
public final class View implements Content {
  private final String title;
  private final List<Block> blocks = new ArrayList<>();
  private final List<Block> controls = new ArrayList<>();
  private boolean live;

  public View(String title) {
    this.title = title;
  }

  public View add(Block block) {
    blocks.add(block);
    return this;
  }

  /** Adds a control beside the title. */
  public View control(Block control) {
    controls.add(control);
    return this;
  }

  /** Has browsers fetch the page again every second. */
  public View live() {
    live = true;
    return this;
  }

  public String title() {
    return title;
  }

  public boolean isLive() {
    return live;
  }

  public String text() {
    StringBuilder text = new StringBuilder();
    blocks.forEach(block -> block.writeText(text));
    return text.toString();
  }

  public void writeJson(JsonWriter json) {
    json.beginObject();
    blocks.forEach(block -> block.writeJson(json));
    json.endObject();
  }

  /** Writes the main element, without the layout around it. */
  public void writeHtml(Html html) {
    html.open("main", "id", "main").open("div", "class", "heading").element("h1", title);
    controls.forEach(control -> control.writeHtml(html));
    html.close();
    blocks.forEach(block -> block.writeHtml(html));
    html.close();
  }
}
