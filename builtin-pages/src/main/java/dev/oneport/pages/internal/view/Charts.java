package dev.oneport.pages.internal.view;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;

/** Live charts of exposed variables, which the browser draws from their histories. */
public final class Charts implements Block {
  /** {@code lines} are labels and variable names that alternate. */
  private record Chart(String title, Unit unit, List<String> lines) {}

  private final List<Chart> charts = new ArrayList<>();

  /** Adds a chart of the variables whose labels and names alternate in {@code lines}. */
  public Charts add(String title, Unit unit, String... lines) {
    charts.add(new Chart(title, unit, List.of(lines)));
    return this;
  }

  /** Returns the buttons that choose how far back a page's charts go. */
  public static Block rangeButtons() {
    return html -> {
      html.open("div", "class", "ranges", "role", "group", "aria-label", "Charts", "data-keep", "");
      for (String range : List.of("Minute", "Hour", "Day", "Month")) {
        html.element("button", range, "type", "button", "data-range", range);
      }
      html.close();
    };
  }

  /** Writes a variable's last minute, the size of a word. One that stood still gets none. */
  public static void sparkline(double[] history, Html html) {
    double[] minute = Arrays.copyOfRange(history, Math.max(history.length - 60, 0), history.length);
    double low = Math.min(Arrays.stream(minute).min().orElse(0), 0);
    double high = Math.max(Arrays.stream(minute).max().orElse(0), 0);
    if (Arrays.stream(minute).anyMatch(point -> point != minute[0])) {
      StringJoiner points = new StringJoiner(" ");
      for (int i = 0; i < minute.length; i++) {
        points.add(i + "," + Math.round(99 - 90 * (minute[i] - low) / (high - low)));
      }
      html.open("svg", "class", "spark", "viewBox", "0 0 59 100", "preserveAspectRatio", "none");
      html.element("polygon", "", "points", "0,100 " + points + " 59,100");
      html.element("polyline", "", "points", points.toString()).close();
    }
  }

  @Override
  public void writeHtml(Html html) {
    html.open("div", "class", "charts", "data-keep", "");
    for (Chart chart : charts) {
      html.open("figure", "class", "chart card", "data-unit", chart.unit.name());
      html.open("figcaption").element("b", chart.title);
      for (int i = 0; i < chart.lines.size(); i += 2) {
        html.element("span", chart.lines.get(i), "data-variable", chart.lines.get(i + 1));
      }
      html.close().element("div", "", "class", "plot").close();
    }
    html.close();
  }
}
