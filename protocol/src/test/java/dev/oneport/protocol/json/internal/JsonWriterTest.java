package dev.oneport.protocol.json.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.HexFormat;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class JsonWriterTest {
  @Test
  void placesCommasAndNeedsNoClosing() {
    ByteBuf raw = Unpooled.wrappedBuffer("{}".getBytes(UTF_8));
    String json =
        written(
            out -> {
              out.beginObject()
                  .name("a")
                  .beginArray()
                  .number(Long.MIN_VALUE)
                  .bool(true)
                  .nullValue();
              out.raw(raw).raw("[]").endArray().name("b").integer(-1, true, true).endObject();
            });
    assertThat(json)
        .isEqualTo("{\"a\":[-9223372036854775808,true,null,{},[]],\"b\":\"18446744073709551615\"}");
    assertThat(raw.readableBytes()).isEqualTo(2);
  }

  @Test
  void replacesMalformedBytes() {
    assertThat(written(out -> out.string(HexFormat.of().parseHex("61ffe4b81f"), 0, 5)))
        .isEqualTo("\"a\ufffd\ufffd\ufffd\\u001f\"");
  }

  @Test
  void losesNothingAtTheEdgesOfItsChunk() {
    for (int length = 0; length < 200; length++) {
      String text = "x".repeat(length);
      assertThat(
              written(
                  out ->
                      out.beginArray()
                          .string(text)
                          .number(Long.MIN_VALUE)
                          .string(text + "😀\n")
                          .number(1e-7)
                          .endArray()))
          .isEqualTo("[\"%s\",-9223372036854775808,\"%s😀\\n\",1e-7]", text, text);
    }
  }

  @Test
  void refusesToCloseWhatIsNotOpen() {
    assertThatThrownBy(() -> written(JsonWriter::endObject))
        .isInstanceOf(IllegalStateException.class);
  }

  private static String written(Consumer<JsonWriter> writing) {
    ByteBuf out = Unpooled.buffer();
    try {
      writing.accept(new JsonWriter(out, 1));
      return out.toString(UTF_8);
    } finally {
      out.release();
    }
  }
}
