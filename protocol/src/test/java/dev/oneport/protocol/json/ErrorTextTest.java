package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.BRPC;
import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ErrorTextTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'children':[{},{'byName':{'k':{'aBool':0}}}]} | field children[1].by_name["k"].a_bool: expected true or false, got a number (at byte 40)
          {'aUint32':-1}     | field a_uint32: expected an integer from 0 to 4294967295, but this number is not one (at byte 11)
          {'aBool':txyz}     | field aBool: expected true, got "x" (at byte 10)
          {'x':[1,]}         | field x[1]: expected a value, got "]" (at byte 8)
          {'x':'a\\qb'}      | field x: invalid escape in a string (at byte 7)
          {'x':'a            | field x: expected a closing quote, but the input ends (at byte 7)
          {x:1}              | expected a key in double quotes, got "x" (at byte 1)
          {} {}              | expected nothing after the JSON value, got "{" (at byte 3)
          """)
  void namesTheFieldTheCauseAndTheOffset(String json, String expected) {
    assertThat(failure(() -> read(json))).isEqualTo(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "'aInt32':'#'",
        "'aInt32':#",
        "'aString':#",
        "'aBool':'#'",
        "'aBytes':'#!'",
        "'color':'#'",
        "'aDouble':'#x'",
        "'time':'#'",
        "'duration':'#'",
        "'child':'#'",
        "'any':{'@type':'#'}",
        "'x':#x",
        "'x':'#\\x'"
      })
  void repeatsNoValueFromTheInput(String member) {
    String json = "{'renamed':'#',MEMBER,'textChoice':'#'}".replace("MEMBER", member);
    assertThatThrownBy(() -> read(json.replace("#", "4111111111111111")))
        .isInstanceOf(JsonException.class)
        .hasNoCause()
        .hasMessageNotContaining("4111");
  }

  @Test
  void keysAreEscapedAndCutShort() {
    String key = "<b>\\r\\né" + "k".repeat(100_000);
    JsonCodec strict = BRPC.withStyle(JsonStyle.BRPC.withRejectUnknownKeys(true));
    for (String template :
        List.of("{'#':1}", "{'#':?}", "{'labels':{'#':1}}", "{'any':{'@type':'/#'}}")) {
      assertThat(failure(() -> strict.read(json(template.replace("#", key)), EVERYTHING)))
          .contains("\\u003cb\\u003e", "kkk...")
          .matches("[ -~&&[^<>]]{1,200}");
    }
  }

  @Test
  void aLongPathKeepsBothEnds() {
    assertThat(failure(() -> read("{'child':".repeat(50) + "{'aBool':0}" + "}".repeat(50))))
        .startsWith("field child.child.child.child.(43 more).child.child.child.a_bool: ");
  }
}
