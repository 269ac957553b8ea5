package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.BRPC;
import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.LEGACY;
import static dev.oneport.protocol.json.Codecs.MODERN;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import dev.oneport.protocol.json.proto.Proto3.Everything;
import dev.oneport.protocol.json.proto.Proto3.OddNames;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class JsonStyleTest {
  private static final Everything SAMPLE = read("{'aInt64':5,'color':'RED','byInt64':{'7':''}}");

  static Stream<Arguments> spellings() {
    JsonStyle standard = JsonStyle.STANDARD;
    JsonStyle brpc = JsonStyle.BRPC;
    return Stream.of(
        Arguments.of(standard, "{'aInt64':'5','color':'RED','byInt64':{'7':''}}"),
        Arguments.of(brpc, "{'a_int64':5,'color':'RED','by_int64':[{'key':7,'value':''}]}"),
        Arguments.of(
            standard.withLowerCamelNames(false),
            "{'a_int64':'5','color':'RED','by_int64':{'7':''}}"),
        Arguments.of(
            standard.withInt64AsStrings(false), "{'aInt64':5,'color':'RED','byInt64':{'7':''}}"),
        Arguments.of(
            standard.withEnumsAsNumbers(true), "{'aInt64':'5','color':1,'byInt64':{'7':''}}"),
        Arguments.of(
            standard.withBrpcMaps(true),
            "{'aInt64':'5','color':'RED','byInt64':[{'key':'7','value':''}]}"),
        Arguments.of(brpc.withBrpcMaps(false), "{'a_int64':5,'color':'RED','by_int64':{'7':''}}"));
  }

  @ParameterizedTest
  @MethodSource("spellings")
  void eachSwitchChangesOnlyItsOwnSpelling(JsonStyle style, String expected) {
    assertThat(STANDARD.withStyle(style).toJson(SAMPLE)).isEqualTo(json(expected));
  }

  @Test
  void everyStyleReadsEveryCombinationOfSwitches() {
    RandomMessages random = new RandomMessages(1);
    JsonCodec strict = BRPC.withStyle(JsonStyle.BRPC.withRejectUnknownKeys(true));
    for (int bits = 0; bits < 32; bits++) {
      JsonStyle style =
          JsonStyle.BRPC
              .withLowerCamelNames((bits & 1) != 0)
              .withInt64AsStrings((bits & 2) != 0)
              .withDefaults((bits & 4) != 0)
              .withEnumsAsNumbers((bits & 8) != 0)
              .withBrpcMaps((bits & 16) != 0);
      for (Message prototype : List.of(EVERYTHING, LEGACY, MODERN)) {
        Message message = random.next(prototype);
        String json = STANDARD.withStyle(style).toJson(message);
        assertThat(STANDARD.read(json, prototype)).as(json).isEqualTo(message);
        assertThat(strict.read(json, prototype)).as(json).isEqualTo(message);
      }
    }
  }

  @Test
  void writesDefaultsOnRequestButNeverUnsetFieldsWithPresence() {
    assertThat(BRPC.toJson(MODERN)).isEqualTo("{}");
    assertThat(BRPC.withStyle(JsonStyle.BRPC.withDefaults(true)).toJson(MODERN))
        .isEqualTo(
            json(
                "{'implicit_number':0,'implicit_text':'','delimited_list':[],'packed':[],'expanded':[],'parts':{}}"));
  }

  @Test
  void ignoresUnknownKeysUnlessStrict() {
    String json = json("{'new':{'a':['}\\\\',null,-1e5]},'aBool':true}");
    assertThat(BRPC.read(json, EVERYTHING)).isEqualTo(read("{'aBool':true}"));
    JsonCodec strict = BRPC.withStyle(JsonStyle.BRPC.withRejectUnknownKeys(true));
    assertThat(failure(() -> strict.read(json, EVERYTHING)))
        .isEqualTo("json3.Everything has no field \"new\" (at byte 1)");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          A_STRING          | a_string
          astring           | aString
          ' a_string'       | a_string
          'aString\\t '     | aString
          \\u00a0Color      | color
          color\\u200b      | color
          OTHERNAME         | otherName
          """)
  void refusesANearMissAndNamesTheFieldThatWasMeant(String key, String meant) {
    for (JsonCodec codec : List.of(STANDARD, BRPC)) {
      assertThat(failure(() -> codec.read(json("{'child':{'" + key + "':null}}"), EVERYTHING)))
          .startsWith("field child: json3.Everything has no field")
          .endsWith("did you mean \"" + meant + "\"? (at byte 10)");
    }
  }

  @Test
  void mapKeysAreNeverNearMissesAndEscapedKeysAreExact() {
    assertThat(read("{'l\\u0061bels':{'Key':'a','key':'b',' key':'c'}}").getLabelsMap()).hasSize(3);
  }

  @Test
  void spellsOddNamesByTheStylesOwnRule() {
    OddNames odd = OddNames.newBuilder().setContentZ045Type("a").setFirst(1).setSecond(2).build();
    assertThat(BRPC.toJson(odd)).isEqualTo(json("{'content-type':'a','first':1,'second':2}"));
    assertThat(STANDARD.toJson(odd))
        .isEqualTo(json("{'contentZ045Type':'a','second':1,'a \\'third\\'':2}"));
    assertThat(BRPC.read(BRPC.toJson(odd), odd)).isEqualTo(odd);
    assertThat(STANDARD.read(STANDARD.toJson(odd), odd)).isEqualTo(odd);
  }

  @Test
  void isAValue() {
    assertThat(
            JsonStyle.BRPC.withLowerCamelNames(true).withInt64AsStrings(true).withBrpcMaps(false))
        .isEqualTo(JsonStyle.STANDARD)
        .hasSameHashCodeAs(JsonStyle.STANDARD)
        .isNotEqualTo(JsonStyle.BRPC);
    assertThat(BRPC.style().toString()).contains("lowerCamelNames=false", "brpcMaps=true");
  }
}
