package dev.oneport.pages.internal.view;

import dev.oneport.protocol.json.internal.JsonWriter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Single values: {@code key: value} lines in text, and a strip of figures in HTML. */
public final class Facts implements Block {
  private record Fact(String key, String label, Unit unit, @Nullable Object value) {}

  private final List<Fact> facts = new ArrayList<>();

  /** Adds a value. One with an empty label is left out of HTML. */
  public Facts add(String key, String label, Unit unit, @Nullable Object value) {
    facts.add(new Fact(key, label, unit, value));
    return this;
  }

  @Override
  public void writeHtml(Html html) {
    if (facts.stream().allMatch(fact -> fact.label.isEmpty())) {
      return;
    }
    html.open("dl", "class", "facts card");
    for (Fact fact : facts) {
      if (!fact.label.isEmpty()) {
        String whole = fact.value instanceof String text ? text : null;
        html.open("div").element("dt", fact.label);
        html.open("dd", "data-fact", fact.key, "title", whole).value(fact.value, fact.unit);
        html.close().close();
      }
    }
    html.close();
  }

  @Override
  public void writeText(StringBuilder text) {
    for (Fact fact : facts) {
      text.append(fact.key).append(": ").append(Values.text(fact.value)).append('\n');
    }
  }

  @Override
  public void writeJson(JsonWriter json) {
    facts.forEach(fact -> Values.writeJson(fact.value, json.name(fact.key)));
  }
}
