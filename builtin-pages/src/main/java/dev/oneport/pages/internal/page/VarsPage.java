package dev.oneport.pages.internal.page;

import dev.oneport.bvar.Variable;
import dev.oneport.bvar.Variables;
import dev.oneport.pages.internal.view.Charts;
import dev.oneport.pages.internal.view.Content;
import dev.oneport.pages.internal.view.Form;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.Table;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.pages.internal.view.View;
import dev.oneport.protocol.RpcException;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** {@code /vars[/FILTER]}: the exposed variables, and the histories that all charts draw. */
public final class VarsPage {
  private static final int BROWSER_ROWS = 500;

  private VarsPage() {}

  public static Content serve(PageRequest request) {
    String filter = request.rest();
    if (request.has("series")) {
      return Content.Raw.of(Content.Raw.JSON, series(filter));
    }
    if (request.has("histories")) {
      return histories(request.text("histories"));
    }
    Map<String, Variable> found = new LinkedHashMap<>(Variables.list(filter));
    found.values().removeIf(variable -> variable.kind() == Variable.Kind.FAMILY);
    if (found.isEmpty()) {
      throw PageRequest.notFound("variable matches", filter);
    }
    String search = request.text("search");
    View view = new View(filter.isEmpty() ? "Variables" : filter).live();
    Variable only = found.size() == 1 ? found.get(filter) : null;
    if (only != null && only.kind() != Variable.Kind.TEXT) {
      view.add(new Charts().add(filter, unitOf(filter), "", filter));
    } else {
      view.control(Form.search("Search, as in echo*qps, memory", search));
      found.keySet().retainAll(Variables.list(asSubstrings(search)).keySet());
    }
    Table<Map.Entry<String, Variable>> table = table(List.copyOf(found.entrySet()));
    if (request.wantsHtml()) {
      table.limit(request.rowLimit(BROWSER_ROWS));
    }
    return view.control(Charts.rangeButtons()).add(table);
  }

  /** Makes each name of a filter match anywhere, with spaces as wildcards. */
  private static String asSubstrings(String search) {
    return Arrays.stream(search.toLowerCase(Locale.ROOT).split("[,;]"))
        .filter(name -> !name.isBlank())
        .map(name -> "*" + name.strip().replace(' ', '*') + "*")
        .collect(Collectors.joining(","));
  }

  private static Table<Map.Entry<String, Variable>> table(List<Map.Entry<String, Variable>> rows) {
    Table<Map.Entry<String, Variable>> table =
        new Table<>("variables", rows)
            .keyedBy(Map.Entry::getKey)
            .whenEmpty("No variable matches the search.")
            .unfoldsTo(row -> isText(row.getValue()) ? null : "vars/" + row.getKey())
            .textRecords(row -> Variables.line(row.getKey(), row.getValue()));
    table
        .column("name", "Name", Unit.TEXT, Map.Entry::getKey)
        .style("code wrap")
        .html((row, html) -> html.link("vars/" + row.getKey(), row.getKey()));
    table
        .column("value", "Value", Unit.COUNT, row -> valueOf(row.getValue()))
        .style("wrap")
        .html((row, html) -> writeValue(row.getKey(), row.getValue(), html));
    table
        .column("", "Last minute", Unit.TEXT, row -> "")
        .style("minor trend")
        .html((row, html) -> Charts.sparkline(row.getValue().history(), html));
    return table;
  }

  private static void writeValue(String name, Variable variable, Html html) {
    if (variable.kind() == Variable.Kind.CHART) {
      html.link("vars/" + name, "chart");
    } else {
      html.value(valueOf(variable), unitOf(name));
    }
  }

  private static boolean isText(Variable variable) {
    return variable.kind() == Variable.Kind.TEXT;
  }

  static Object valueOf(Variable variable) {
    if (variable.kind() != Variable.Kind.NUMBER) {
      return variable.describe();
    }
    double number = variable.number();
    return number == (long) number ? (Object) (long) number : (Object) number;
  }

  /** Variables carry no unit, so it is told from the customary names. */
  private static Unit unitOf(String name) {
    if (name.endsWith("_bytes_second")) {
      return Unit.BYTES_PER_SECOND;
    } else if (name.endsWith("_qps") || name.endsWith("_eps") || name.endsWith("_second")) {
      return Unit.PER_SECOND;
    } else if (name.matches(".*_latency(_\\d+|_cdf|_percentiles)?")) {
      return Unit.MICROS;
    } else if (name.matches(".*_bytes|process_memory_.*|jvm_.*_(used|committed|max)")) {
      return Unit.BYTES;
    } else if (name.endsWith("_uptime") || name.endsWith("_seconds")) {
      return Unit.SECONDS;
    } else if (name.startsWith("process_cpu_usage") || name.equals("jvm_gc_usage")) {
      return Unit.CORES;
    }
    return name.matches("p?pid|pgrp") ? Unit.PLAIN : Unit.COUNT;
  }

  private static String series(String name) {
    Variable variable =
        Variables.find(name).orElseThrow(() -> PageRequest.notFound("variable is named", name));
    return variable
        .seriesJson()
        .orElseThrow(() -> RpcException.ofBrpcCode(61, variable.name() + " has no series"));
  }

  /** Several series in one object. Names and series are JSON as they stand. */
  private static Content histories(String names) {
    StringJoiner json = new StringJoiner(",", "{", "}");
    for (String name : new LinkedHashSet<>(List.of(names.split(",")))) {
      Variables.find(name)
          .flatMap(Variable::seriesJson)
          .ifPresent(series -> json.add('"' + name + "\":" + series));
    }
    return Content.Raw.of(Content.Raw.JSON, json.toString());
  }
}
