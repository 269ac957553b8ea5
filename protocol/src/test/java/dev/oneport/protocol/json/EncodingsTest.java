package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.json.proto.Proto3.Everything;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EncodingsTest {
  private static final String TEXT = "é中😀 a~b";
  private static final String DOCUMENT = json("{\r\n\t'aString': '" + TEXT + "'\r\n}\r\n");
  private static final String MARK = "\ufeff";

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aByteOrderMarkDecidesWhateverIsDeclared(Charset charset) {
    byte[] marked = (MARK + DOCUMENT).getBytes(charset);
    for (Charset declared : Arrays.asList(null, UTF_8, UTF_16, ISO_8859_1, charset)) {
      assertThat(read(marked, declared).getAString()).isEqualTo(TEXT);
    }
    assertThat(read(new byte[0], charset)).isEqualTo(EVERYTHING);
    assertThat(failure(() -> read(MARK.getBytes(charset), null))).contains("the input ends");
  }

  @ParameterizedTest
  @CsvSource({
    "ISO-8859-1, ISO-8859-1, é",
    "windows-1252, windows-1252, €",
    "GBK, GBK, 中文",
    "Shift_JIS, Shift_JIS, 表",
    "UTF-16LE, UTF-16, 😀",
    "UTF-16BE, UTF-16, 😀"
  })
  void followsADeclaredCharset(Charset actual, Charset declared, String text) {
    assertThat(read(json("{'aString':'" + text + "'}").getBytes(actual), declared).getAString())
        .isEqualTo(text);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "GB18030"})
  void offsetsCountTheBytesThatWereSent(Charset charset) {
    String before =
        json((charset.name().startsWith("UTF") ? MARK : "") + "{'aString':'" + TEXT + "','aBool':");
    for (String rest : List.of("1}", "?}", "")) {
      assertThat(failure(() -> read((before + rest).getBytes(charset), charset)))
          .endsWith("(at byte " + before.getBytes(charset).length + ")");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "e9",
        "80",
        "c0af",
        "e080af",
        "eda080",
        "f08080af",
        "f4908080",
        "e4b8",
        "f09f98",
        "ff"
      })
  void refusesBadUtf8InValuesKeysAndSkippedText(String hex) {
    String bad = new String(HexFormat.of().parseHex(hex), ISO_8859_1);
    for (String template : List.of("{'aString':'#'}", "{'#':1}", "{'skipped':['long enough #']}")) {
      assertThat(failure(() -> read(json(template).replace("#", bad).getBytes(ISO_8859_1), null)))
          .contains("not valid UTF-8")
          .endsWith("(at byte " + template.indexOf('#') + ")");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "GBK"})
  void saysThatUndeclaredTextIsNotUtf8(Charset charset) {
    assertThat(failure(() -> read(json("{'aString':'中文'}").getBytes(charset), null)))
        .contains("not valid UTF-8; send UTF-8 or declare its charset");
  }

  @Test
  void refusesBytesThatBreakTheirCharset() {
    assertThat(failure(() -> read(json("{'aString':'é'}").getBytes(ISO_8859_1), US_ASCII)))
        .isEqualTo("the text is not valid US-ASCII (at byte 12)");
    assertThat(failure(() -> read(HexFormat.of().parseHex("fffe7b007d"), null)))
        .isEqualTo("the text is not valid UTF-16LE (at byte 4)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\\ud83d", "\\ude00", "\\ud83d\\u0041", "\ud83d", "\ude00\ud83d"})
  void refusesHalfASurrogatePair(String half) {
    assertThat(failure(() -> read("{'aString':'" + half + "'}")))
        .endsWith("lone surrogate (at byte 12)");
  }

  @Test
  void writesTextAsUtf8WithOnlyTheEscapesThatJsonNeeds() {
    Everything message = read("{'aString':'😀\\ud83d\\ude00\\u00e9\\u4e2d a~b\\/\\\\\\n\\u0000'}");
    assertThat(STANDARD.toJson(message)).isEqualTo(json("{'aString':'😀😀é中 a~b/\\\\\\n\\u0000'}"));
  }

  @Test
  void readsOnlyTheReadableBytesAndMovesNoIndex() {
    ByteBuf direct = Unpooled.directBuffer().writeBytes(("??" + DOCUMENT + "?").getBytes(UTF_8));
    direct.setIndex(2, direct.writerIndex() - 1);
    assertThat(STANDARD.read(direct, null, EVERYTHING).getAString()).isEqualTo(TEXT);
    assertThat(direct.toString(UTF_8)).isEqualTo(DOCUMENT);
    direct.release();
  }
}
