package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.BRPC;
import static dev.oneport.protocol.json.Codecs.LEGACY;
import static dev.oneport.protocol.json.Codecs.MODERN;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.UnknownFieldSet;
import dev.oneport.protocol.json.proto.Editions.Modern;
import dev.oneport.protocol.json.proto.Proto2.Extras;
import dev.oneport.protocol.json.proto.Proto2.Legacy;
import dev.oneport.protocol.json.proto.Proto2.Order;
import dev.oneport.protocol.json.proto.Proto2.Size;
import dev.oneport.protocol.json.proto.Proto3.Everything;
import java.io.IOException;
import java.util.HexFormat;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What proto2, proto3 and editions each add. */
class FieldKindsTest {
  private static final Order ORDER = Order.getDefaultInstance();

  @Test
  void requiredFieldsMustBeThereAtEveryLevel() {
    assertThat(read("{'id':'','count':0}", ORDER).isInitialized()).isTrue();
    assertThat(failure(() -> read("", ORDER)))
        .isEqualTo("missing required fields of json2.Order: id, count (at byte 0)");
    assertThat(failure(() -> read("{'orders':[{'id':'a'}]}", LEGACY)))
        .isEqualTo("field orders[0]: missing required fields of json2.Order: count (at byte 11)");
    assertThat(failure(() -> read("{'id':null,'count':1}", ORDER)))
        .startsWith("field id: a required field cannot be null");
    assertThat(failure(() -> read("{'id':'a','count':1,'related':[{'key':'b'}]}", ORDER)))
        .startsWith("field related[0]: missing required");
    assertThat(failure(() -> read("{'strict':{}}", MODERN))).contains("Strict: needed");
  }

  @Test
  void aSetFieldWithPresenceIsWrittenEvenAtItsDefault() {
    assertThat(BRPC.toJson(read("{'retries':3,'enabled':false,'greeting':null}", LEGACY)))
        .isEqualTo(json("{'retries':3,'enabled':false}"));
    assertThat(BRPC.toJson(read("{'aInt32':0,'aString':'','maybe':0,'numberChoice':0}")))
        .isEqualTo(json("{'maybe':0,'number_choice':0}"));
    assertThat(BRPC.toJson(read("{'explicitNumber':0,'implicitNumber':0}", MODERN)))
        .isEqualTo(json("{'explicit_number':0}"));
  }

  @Test
  void groupsAndDelimitedMessagesAreObjects() {
    String groups = "{'header':{'serial':1,'line':[{'text':'a','inner':{'header':{}}},{}]}}";
    Legacy legacy = read(groups, LEGACY);
    assertThat(legacy.getHeader().getLine(0).getInner().hasHeader()).isTrue();
    assertThat(BRPC.toJson(legacy)).isEqualTo(json(groups));

    String delimited = "{'delimited':{'delimited_list':[{'packed':[-1],'expanded':[1,2]},{}]}}";
    Modern modern = read(delimited, MODERN);
    assertThat(modern.getDelimited().getDelimitedList(0).getExpandedList()).containsExactly(1, 2);
    assertThat(BRPC.toJson(modern)).isEqualTo(json(delimited));
  }

  @Test
  void extensionsGoByBareNameInBrpcStyleUnlessThatIsTaken() {
    Legacy legacy =
        Legacy.newBuilder()
            .setGreeting("a")
            .setExtension(Extras.traceId, 5L)
            .addExtension(Extras.notes, "n")
            .setExtension(Extras.greeting, "b")
            .build();
    String brpc = "{'greeting':'a','trace_id':5,'notes':['n'],'[json2.Extras.greeting]':'b'}";
    String standard =
        "{'greeting':'a','[json2.Extras.trace_id]':'5','[json2.Extras.notes]':['n'],'[json2.Extras.greeting]':'b'}";
    assertThat(BRPC.toJson(legacy)).isEqualTo(json(brpc));
    assertThat(STANDARD.toJson(legacy)).isEqualTo(json(standard));
    assertThat(read(brpc, LEGACY)).isEqualTo(legacy);
    assertThat(read(standard, LEGACY)).isEqualTo(legacy);
    assertThat(
            read("{'extra_order':{'id':'a','count':1}}", LEGACY)
                .getExtension(Extras.extraOrder)
                .getId())
        .isEqualTo("a");
    assertThat(failure(() -> read("{'extra_order':{}}", LEGACY)))
        .startsWith("field [json2.Extras.extra_order]: missing required");

    JsonCodec unaware = JsonCodec.builder().build();
    assertThat(unaware.toJson(legacy)).isEqualTo(json("{'greeting':'a'}"));
    assertThat(unaware.read(json(standard), LEGACY)).isEqualTo(read("{'greeting':'a'}", LEGACY));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'size':1}",
        "{'size':'large'}",
        "{'sizes':[7,1]}",
        "{'packedSizes':[1]}",
        "{'sizeById':{'1':1}}"
      })
  void closedEnumsRefuseWhatTheyDoNotDeclare(String json) {
    assertThat(failure(() -> read(json, LEGACY))).contains("expected a value of json2.Size");
  }

  @Test
  void openEnumsKeepAnyNumberButNoUnknownName() {
    assertThat(read("{'size':7}", LEGACY).getSize()).isEqualTo(Size.LARGE);
    assertThat(failure(() -> read("{'gear':0}", MODERN))).contains("a value of jsoned.Gear");
    assertThat(STANDARD.toJson(read("{'colors':[99,-5,'2','CRIMSON']}")))
        .isEqualTo(json("{'colors':[99,'INFRARED','GREEN','RED']}"));
    assertThat(failure(() -> read("{'color':'BLUE'}"))).contains("a value of json3.Color");
  }

  @Test
  void leavesOutUnknownFieldsAndUndeclaredEnumNumbers() throws IOException {
    // size = 1, packed_sizes = [1, 7], size_by_id = {2: 1}, and a field 50.
    Legacy legacy = Legacy.parseFrom(HexFormat.of().parseHex("38014a020107520408021001900301"));
    assertThat(legacy.getUnknownFields()).isNotEqualTo(UnknownFieldSet.getDefaultInstance());
    assertThat(STANDARD.toJson(legacy)).isEqualTo(json("{'packedSizes':['LARGE'],'sizeById':{}}"));
  }

  @Test
  void listsOfPairsAreObjectsInBrpcStyleAndKeepEveryElement() {
    String array = "{'pairs':[{'key':'a','value':1},{'key':'a','value':2}]}";
    String object = "{'pairs':{'a':1,'a':2}}";
    Legacy legacy = read(array, LEGACY);
    assertThat(read(object, LEGACY)).isEqualTo(legacy);
    assertThat(STANDARD.toJson(legacy)).isEqualTo(json(array));
    assertThat(BRPC.toJson(legacy)).isEqualTo(json(object));
    assertThat(BRPC.toJson(read("{'pairs':[{'key':'a'}]}", LEGACY)))
        .isEqualTo(json("{'pairs':{'a':0}}"));
  }

  @Test
  void readsMapsInBothShapes() {
    assertThat(read("{'labels':[{'value':'b','key':'a'},{'key':''}],'byBool':[{'key':true}]}"))
        .isEqualTo(read("{'labels':{'a':'b','':''},'byBool':{'true':0}}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'aBool':true,'a_bool':true}           | field a_bool: given twice
          {'numberChoice':1,'textChoice':'a'}    | field text_choice: another member of the oneof choice
          {'labels':{'a':'','a':''}}             | field labels["a"]: the map has this key twice
          {'byInt32':{'1':0,'1.0':0}}            | field by_int32["1.0"]: the map has this key twice
          {'labels':[{'key':'a'},{'key':'a'}]}   | field labels[1]: the map has this key twice
          {'labels':[{'value':'a'}]}             | field labels[0]: a map entry needs a "key"
          {'labels':{'a':null}}                  | field labels["a"]: expected a string, got null
          {'byBool':{'yes':1}}                   | field by_bool["yes"]: expected the key "true" or
          {'stringList':['a',null]}              | field string_list[1]: expected a string, got null
          {'stringList':'a'}                     | field string_list: expected an array, got a string
          {'aString':1}                          | field a_string: expected a string, got a number
          {'aBool':'true'}                       | field a_bool: expected true or false, got a string
          {'child':[]}                           | field child: expected an object, got an array
          {'aBytes':'a'}                         | field a_bytes: expected a base64 string, but
          {'aBytes':'+_=='}                      | field a_bytes: expected a base64 string, but
          null                                   | expected an object, got null
          """)
  void refusesWhatIsAmbiguousOrWronglyTyped(String json, String start) {
    assertThat(failure(() -> read(json))).startsWith(start);
  }

  @Test
  void findsARepeatedKeyInALargeMap() {
    String keys =
        IntStream.range(0, 20).mapToObj(i -> "'" + i + "':0,").collect(Collectors.joining());
    assertThat(read("{'byInt32':{" + keys + "'20':0}}").getByInt32Count()).isEqualTo(21);
    assertThat(failure(() -> read("{'byInt32':{" + keys + "'3':0}}"))).contains("key twice");
  }

  @Test
  void nullLeavesAFieldUnset() {
    assertThat(
            read(
                "{'aInt32':null,'child':null,'labels':null,'values':null,'numberChoice':null,'textChoice':'a'}"))
        .isEqualTo(Everything.newBuilder().setTextChoice("a").build());
  }

  @ParameterizedTest
  @ValueSource(strings = {"+/8=", "+/8", "-_8=", "-_8"})
  void readsEitherBase64AlphabetAndWritesTheStandardOne(String base64) {
    assertThat(STANDARD.toJson(read("{'aBytes':'" + base64 + "'}")))
        .isEqualTo(json("{'aBytes':'+/8='}"));
  }
}
