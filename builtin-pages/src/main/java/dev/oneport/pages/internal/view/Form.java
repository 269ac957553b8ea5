package dev.oneport.pages.internal.view;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A row of fields that asks for a page. One without a button applies as one types. */
public final class Form implements Block {
  private final @Nullable String action;
  private final List<Block> fields = new ArrayList<>();

  /** {@code action} is a path below the pages' prefix, or null for the page that shows the form. */
  public Form(@Nullable String action) {
    this.action = action;
  }

  /** Returns the box whose text goes to the page as {@code ?search}. */
  public static Form search(String hint, String current) {
    return new Form(null).field("search", hint, current, "search");
  }

  /** Adds an input, of a type such as {@code text} or {@code number}. */
  public Form field(String name, String hint, String current, String type) {
    fields.add(
        html ->
            html.single(
                "input",
                "type",
                type,
                "name",
                name,
                "value",
                current,
                "placeholder",
                hint,
                "aria-label",
                hint,
                "autocomplete",
                "off"));
    return this;
  }

  /** Adds a choice among options whose values and labels alternate. */
  public Form choice(String name, String label, String current, String... options) {
    fields.add(
        html -> {
          html.open("select", "name", name, "aria-label", label);
          for (int i = 0; i < options.length; i += 2) {
            String selected = options[i].equals(current) ? "" : null;
            html.element("option", options[i + 1], "value", options[i], "selected", selected);
          }
          html.close();
        });
    return this;
  }

  /** Adds a button that sends the form to a path below the pages' prefix. */
  public Form button(String label, String path) {
    fields.add(html -> html.element("button", label, "formaction", html.url(path)));
    return this;
  }

  @Override
  public void writeHtml(Html html) {
    String url = action == null ? null : html.url(action);
    html.open("form", "class", url == null ? "filter" : "actions", "action", url, "data-keep", "");
    fields.forEach(field -> field.writeHtml(html));
    html.close();
  }
}
