package dev.oneport.pages.internal.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.json.internal.JsonWriter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ViewTest {
  @ParameterizedTest
  @CsvSource({
    "MICROS, 999, 999 µs",
    "MICROS, 1234, 1.23 ms",
    "MICROS, 2500000, 2.5 s",
    "SECONDS, 600, 10 min",
    "SECONDS, 259200, 3 days",
    "BYTES, 1536, 1.5 KiB",
    "BYTES_PER_SECOND, 1048576, 1 MiB/s",
    "PER_SECOND, 0.33333, 0.333/s",
    "COUNT, 1234567, '1,234,567'",
    "PLAIN, 1234567, 1234567"
  })
  void numbersAreScaledAndHaveUnits(Unit unit, double value, String shown) {
    assertThat(unit.format(value)).isEqualTo(shown);
  }

  @Test
  void oneTableHasThreeFormsAndSaysWhatItLeftOut() {
    Table<String> table = new Table<>("words", List.of("a<\n", "other", "ab"));
    table.column("word", "Word", Unit.TEXT, word -> word).text("Word");
    table.column("size", "Size", Unit.BYTES, String::length).text("Size");
    View view = new View("Words").add(table.search("A").limit(1));

    assertThat(view.text())
        .isEqualToIgnoringWhitespace(
            "Word|Size " + Excerpt.of("a<\n") + "|3 (1 more rows are shown with ?givemeall)")
        .hasLineCount(3);
    ByteBuf json = Unpooled.buffer();
    view.writeJson(new JsonWriter(json));
    assertThat(json.toString(UTF_8))
        .isEqualTo("{\"words\":[{\"word\":\"a<\\n\",\"size\":3}],\"words_left_out\":1}");
    Html html = new Html("./");
    view.writeHtml(html);
    assertThat(html.toString()).contains(">a&lt;", "data-sort=\"3\">3<small> B</small>");
  }
}
