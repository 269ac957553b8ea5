package dev.oneport.pages.internal.view;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.json.internal.JsonWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Rows under typed columns: an array of objects in JSON, and a sortable table in HTML. */
public final class Table<T> implements Block {
  private final String key;
  private final List<Column<T>> columns = new ArrayList<>();
  private List<T> rows;
  private String heading = "";
  private String whenEmpty = "Nothing to show.";
  private String bar = "|";
  private boolean folded;
  private int leftOut;
  private @Nullable Function<T, String> rowKey;
  private @Nullable Function<T, @Nullable String> detail;
  private @Nullable Function<T, String> textHead;

  public Table(String key, List<T> rows) {
    this.key = key;
    this.rows = rows;
  }

  /** Adds a column. One with an empty title is left out of HTML, and with no key out of JSON. */
  public Column<T> column(
      String name, String title, Unit unit, Function<T, @Nullable Object> value) {
    Column<T> column = new Column<>(name, title, unit, value);
    columns.add(column);
    return column;
  }

  public Table<T> heading(String text) {
    heading = text;
    return this;
  }

  /** Shows only the heading, until it is clicked. */
  public Table<T> folded() {
    folded = true;
    return this;
  }

  public Table<T> whenEmpty(String text) {
    whenEmpty = text;
    return this;
  }

  /** Names each row, so that a browser keeps it, and the focus in it, across refreshes. */
  public Table<T> keyedBy(Function<T, String> name) {
    rowKey = name;
    return this;
  }

  /** Lets a row unfold into the charts of the page at that path, unless the path is null. */
  public Table<T> unfoldsTo(Function<T, @Nullable String> path) {
    detail = path;
    return this;
  }

  /**
   * Writes the text form as records and not as bar-separated columns: for each row its head as
   * given, then a {@code name: value} line for each text column that has a value.
   */
  public Table<T> textRecords(Function<T, String> head) {
    textHead = head;
    return this;
  }

  public Table<T> spacedBars() {
    bar = " | ";
    return this;
  }

  /** Keeps only the first rows. */
  public Table<T> first(int most) {
    rows = rows.subList(0, Math.min(most, rows.size()));
    return this;
  }

  /** Keeps the rows whose text columns have every word of {@code words}, in any case. */
  public Table<T> search(String words) {
    if (!words.isBlank()) {
      List<String> wanted = List.of(words.strip().toLowerCase(Locale.ROOT).split("\\s+"));
      rows = rows.stream().filter(row -> wanted.stream().allMatch(textOf(row)::contains)).toList();
      whenEmpty = "Nothing matches the search.";
    }
    return this;
  }

  /** Keeps only the first rows, and says how many more {@code ?givemeall} would show. */
  public Table<T> limit(int most) {
    leftOut = Math.max(rows.size() - most, 0);
    return first(most);
  }

  private String textOf(T row) {
    return columns.stream()
        .filter(column -> column.unit == Unit.TEXT)
        .map(column -> Values.text(column.value.apply(row)).toLowerCase(Locale.ROOT))
        .collect(Collectors.joining(" "));
  }

  @Override
  public void writeJson(JsonWriter json) {
    json.name(key).beginArray();
    for (T row : rows) {
      json.beginObject();
      for (Column<T> column : columns) {
        if (!column.key.isEmpty()) {
          Values.writeJson(column.value.apply(row), json.name(column.key));
        }
      }
      json.endObject();
    }
    json.endArray();
    if (leftOut > 0) {
      json.name(key + "_left_out").number(leftOut);
    }
  }

  @Override
  public void writeText(StringBuilder text) {
    List<Column<T>> shown = columns.stream().filter(column -> column.textName != null).toList();
    if (textHead != null) {
      for (T row : rows) {
        text.append(textHead.apply(row));
        for (Column<T> column : shown) {
          Object value = column.value.apply(row);
          if (value != null) {
            text.append(column.textName).append(": ").append(Values.text(value)).append('\n');
          }
        }
      }
    } else if (!shown.isEmpty() && !rows.isEmpty()) {
      writeBars(shown, text);
    }
    if (leftOut > 0) {
      text.append("(").append(leftOut).append(" more rows are shown with ?givemeall)\n");
    }
  }

  private void writeBars(List<Column<T>> shown, StringBuilder text) {
    List<List<String>> lines = new ArrayList<>();
    lines.add(shown.stream().map(column -> requireNonNull(column.textName)).toList());
    for (T row : rows) {
      lines.add(shown.stream().map(column -> Values.text(column.value.apply(row))).toList());
    }
    int[] widths = new int[shown.size()];
    for (List<String> line : lines) {
      Arrays.setAll(widths, i -> Math.max(widths[i], line.get(i).length()));
    }
    for (List<String> line : lines) {
      int last = widths.length - 1;
      for (int i = 0; i < last; i++) {
        text.append(line.get(i)).append(" ".repeat(widths[i] - line.get(i).length())).append(bar);
      }
      text.append(line.get(last)).append('\n');
    }
  }

  @Override
  public void writeHtml(Html html) {
    html.open(folded ? "details" : "section", "class", "card", "id", key);
    if (!heading.isEmpty()) {
      html.element(folded ? "summary" : "h2", heading);
    }
    if (rows.isEmpty()) {
      html.element("p", whenEmpty, "class", "empty");
    } else {
      html.open("div", "class", "scroll", "tabindex", "0", "role", "group", "aria-label", key);
      writeTable(html);
      html.close();
    }
    if (leftOut > 0) {
      html.open("p", "class", "empty").value(leftOut, Unit.COUNT).text(" more rows. Search, or ");
      html.element("a", "show all", "href", "?givemeall").text(".").close();
    }
    html.close();
  }

  private void writeTable(Html html) {
    List<Column<T>> shown = columns.stream().filter(column -> !column.title.isEmpty()).toList();
    html.open("table").open("thead").open("tr");
    if (detail != null) {
      html.element("td", "", "class", "unfold");
    }
    shown.forEach(column -> column.writeHeader(html));
    html.close().close().open("tbody");
    for (T row : rows) {
      html.open("tr", "data-key", rowKey == null ? null : rowKey.apply(row));
      if (detail != null) {
        writeToggle(detail.apply(row), html);
      }
      shown.forEach(column -> column.writeCell(row, html));
      html.close();
    }
    html.close().close();
  }

  private static void writeToggle(@Nullable String path, Html html) {
    html.open("td", "class", "unfold");
    if (path != null) {
      String url = html.url(path);
      html.element(
          "button", "", "aria-label", "Charts", "aria-expanded", "false", "data-detail", url);
    }
    html.close();
  }
}
