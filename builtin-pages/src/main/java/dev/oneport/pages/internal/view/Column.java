package dev.oneport.pages.internal.view;

import java.time.Instant;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One column of a {@link Table}. JSON has it under its key, and HTML under its title. */
public final class Column<T> {
  final String key;
  final String title;
  final Unit unit;
  final Function<T, @Nullable Object> value;
  @Nullable String textName;
  private @Nullable BiConsumer<T, Html> cell;
  private String style;

  Column(String key, String title, Unit unit, Function<T, @Nullable Object> value) {
    this.key = key;
    this.title = title;
    this.unit = unit;
    this.value = value;
    style = unit == Unit.TEXT ? "text" : "number";
  }

  /** Puts the column into the text form too, under brpc's name for it. */
  public Column<T> text(String name) {
    textName = name;
    return this;
  }

  /** Puts the column into the text form under its key. */
  public Column<T> text() {
    return text(key);
  }

  /** Writes the HTML cells' content in another way than as the bare value. */
  public Column<T> html(BiConsumer<T, Html> content) {
    cell = content;
    return this;
  }

  /** Adds a CSS class: {@code minor} hides it on phones, {@code alarm} colours all but zero. */
  public Column<T> style(String cssClass) {
    style += " " + cssClass;
    return this;
  }

  void writeHeader(Html html) {
    html.open("th", "scope", "col", "class", style, "data-column", key);
    html.element("button", title, "type", "button").close();
  }

  void writeCell(T row, Html html) {
    Object shown = value.apply(row);
    boolean zero = shown == null || (shown instanceof Number number && number.doubleValue() == 0);
    String order = shown instanceof Number || shown instanceof Instant ? shown.toString() : null;
    html.open("td", "class", zero ? style + " zero" : style, "data-sort", order);
    if (cell == null) {
      html.value(shown, unit);
    } else {
      cell.accept(row, html);
    }
    html.close();
  }
}
