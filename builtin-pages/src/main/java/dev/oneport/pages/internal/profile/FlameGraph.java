package dev.oneport.pages.internal.profile;

import dev.oneport.pages.internal.view.Block;
import dev.oneport.pages.internal.view.Html;
import dev.oneport.pages.internal.view.Unit;
import dev.oneport.protocol.json.internal.JsonWriter;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** A profile as a flame graph in HTML, and as folded stacks in text and JSON. */
public final class FlameGraph implements Block {
  /** Frames with a smaller share would be narrower than a pixel. */
  private static final double MIN_SHARE = 0.0005;

  private static final Pattern PACKAGE = Pattern.compile("^([a-z]\\w*\\.)+");

  private static final class Node {
    final Map<String, Node> callees = new TreeMap<>();
    long weight;
  }

  private final Profile profile;
  private final Unit unit;

  public FlameGraph(Profile profile, Unit unit) {
    this.profile = profile;
    this.unit = unit;
  }

  /** Returns each stack's frames joined by semicolons, as flame graph tools read them. */
  private Map<String, Long> folded() {
    Map<String, Long> lines = new TreeMap<>();
    profile.stacks().forEach((stack, weight) -> lines.put(String.join(";", stack), weight));
    return lines;
  }

  @Override
  public void writeText(StringBuilder text) {
    folded().forEach((stack, weight) -> text.append(stack).append(' ').append(weight).append('\n'));
  }

  @Override
  public void writeJson(JsonWriter json) {
    json.name("unit").string(unit.name().toLowerCase(Locale.ROOT)).name("stacks").beginObject();
    folded().forEach((stack, weight) -> json.name(stack).number(weight.longValue()));
    json.endObject();
  }

  @Override
  public void writeHtml(Html html) {
    Node root = new Node();
    profile
        .stacks()
        .forEach(
            (stack, weight) -> {
              Node node = root;
              node.weight += weight;
              for (String frame : stack) {
                node = node.callees.computeIfAbsent(frame, name -> new Node());
                node.weight += weight;
              }
            });
    if (root.weight > 0) {
      html.open("section", "class", "card padded flames").open("div", "class", "heading");
      html.element("span", "Callers are above their callees. Click a frame to zoom.");
      html.single("input", "type", "search", "placeholder", "Highlight", "aria-label", "Highlight");
      html.close().open("div", "class", "flame");
      writeFrame("all", root, 0, 0, root.weight, html);
      html.close().close();
    }
  }

  private void writeFrame(String name, Node node, int depth, long start, long total, Html html) {
    double share = (double) node.weight / total;
    if (share < MIN_SHARE) {
      return;
    }
    String title =
        name + "\n" + unit.format((double) node.weight) + ", " + Unit.PERCENT.format(100 * share);
    String classAndMethod = PACKAGE.matcher(name).replaceFirst("");
    String box = depth + " " + start + " " + node.weight;
    html.element("button", classAndMethod, "title", title, "data-box", box);
    long next = start;
    for (Map.Entry<String, Node> callee : node.callees.entrySet()) {
      writeFrame(callee.getKey(), callee.getValue(), depth + 1, next, total, html);
      next += callee.getValue().weight;
    }
  }
}
