package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.BRPC;
import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.LEGACY;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.oneport.protocol.internal.access.Access;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import dev.oneport.protocol.json.proto.Proto2.Order;
import dev.oneport.protocol.json.proto.Proto3.Everything;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpRuleJsonTest {
  private static final HttpRuleJson RULES = Access.httpRule(STANDARD);
  private static final Order ORDER = Order.getDefaultInstance();

  @Test
  void staysOutOfThePublicApi() {
    assertThat(JsonCodec.class.getMethods())
        .extracting(Method::toGenericString)
        .noneMatch(signature -> signature.contains("dev.oneport.protocol.json.internal"));
  }

  @Test
  void readsMessagesThatLackRequiredFields() {
    String partial = "{'count':2,'id':null,'parent':{},'related':{'a':{}}}";
    Order expected =
        Order.newBuilder().setCount(2).setParent(ORDER).putRelated("a", ORDER).buildPartial();
    assertThat(RULES.readPartial(body(partial), null, ORDER)).isEqualTo(expected);
    Message dynamic = DynamicMessage.getDefaultInstance(Order.getDescriptor());
    assertThat(RULES.readPartial(body(partial), null, dynamic).toByteString())
        .isEqualTo(expected.toByteString());
    assertThat(RULES.readPartial(body(""), null, ORDER)).isEqualTo(ORDER);
    assertThat(failure(() -> RULES.readPartial(body("{'count':[]}"), null, ORDER)))
        .startsWith("field count: expected an integer");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a_string   | 'hi'
          a_int32    | -7
          a_int64    | '9007199254740993'
          a_bool     | true
          color      | 'GREEN'
          child      | {'aInt32':1}
          int32_list | [1,2]
          children   | [{},{'aBool':true}]
          labels     | {'a':'b'}
          time       | '2020-01-02T03:04:05Z'
          value      | null
          """)
  void readsAndWritesOneFieldAsABareValue(String name, String value) {
    Everything message = readField(name, value);
    assertThat(message).isEqualTo(read("{'" + name + "':" + value + "}"));
    Everything crowded = message.toBuilder().setADouble(1).setRenamed("x").build();
    assertThat(writeField(RULES, crowded, name)).isEqualTo(json(value));
  }

  @Test
  void emptyInputAndNullSetNothing() {
    assertThat(readField("child", "")).isEqualTo(EVERYTHING);
    assertThat(readField("child", "null")).isEqualTo(EVERYTHING);
  }

  @Test
  void failuresStartAtTheField() {
    assertThat(failure(() -> readField("children", "[{'aBool':1}]")))
        .isEqualTo("field children[0].a_bool: expected true or false, got a number (at byte 10)");
    assertThat(failure(() -> readField("a_int32", "1 2"))).contains("nothing after");
  }

  @Test
  void writesAnUnsetFieldAsItsDefault() {
    assertThat(writeField(RULES, EVERYTHING, "child")).isEqualTo("{}");
    assertThat(writeField(RULES, EVERYTHING, "children")).isEqualTo("[]");
    assertThat(writeField(RULES, EVERYTHING, "labels")).isEqualTo("{}");
    assertThat(Stream.of("retries", "greeting", "magic", "limit", "ratio", "enabled", "size"))
        .map(name -> writeField(RULES, LEGACY, name))
        .containsExactly("3", "\"hello\"", "\"Af8=\"", "4294967295", "-1.5", "true", "\"LARGE\"");
  }

  @Test
  void followsTheStyleOfItsCodec() {
    assertThat(writeField(Access.httpRule(BRPC), read("{'child':{'aInt64':1}}"), "child"))
        .isEqualTo(json("{'a_int64':1}"));
  }

  @Test
  void refusesAFieldOfAnotherType() {
    assertThatThrownBy(() -> RULES.readField(body("1"), null, EVERYTHING, field(LEGACY, "retries")))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage("json2.Legacy.retries is not a field of json3.Everything");
  }

  @Test
  void listsThePathsThatAnObjectMentions() {
    String object =
        "{'otherName':null,'aInt32':0,'child':{'a_bool':false,'child':{},'nothing':1},"
            + "'labels':{'a':'b'},'children':[{'aBool':true}],'struct':{'a':1},'nothing':{'a':1}}";
    assertThat(RULES.keyPaths(body(object), null, Everything.getDescriptor()))
        .containsExactly(
            "a_int32", "child.a_bool", "child.child", "children", "labels", "renamed", "struct");
    assertThat(RULES.keyPaths(body("{'trace_id':1}"), null, LEGACY.getDescriptorForType()))
        .isEmpty();
    assertThat(RULES.keyPaths(body(""), null, Everything.getDescriptor())).isEmpty();
    assertThat(failure(() -> RULES.keyPaths(body("{'a':tru}"), null, Everything.getDescriptor())))
        .startsWith("field a: expected true");
  }

  @Test
  void decodesCharsetsAndMovesNoIndex() {
    ByteBuf body = Unpooled.copiedBuffer(json("{'aString':'é'}"), UTF_16LE);
    Everything expected = read("{'aString':'é'}");
    assertThat(RULES.readPartial(body, UTF_16LE, EVERYTHING)).isEqualTo(expected);
    assertThat(RULES.readField(body, UTF_16LE, EVERYTHING, field(EVERYTHING, "child")).getChild())
        .isEqualTo(expected);
    assertThat(RULES.keyPaths(body, UTF_16LE, Everything.getDescriptor()))
        .containsExactly("a_string");
    body.release();
  }

  private static Everything readField(String name, String value) {
    return RULES.readField(body(value), null, EVERYTHING, field(EVERYTHING, name));
  }

  private static String writeField(HttpRuleJson rules, Message message, String name) {
    ByteBuf out = Unpooled.buffer();
    rules.writeField(message, field(message, name), out);
    String json = out.toString(UTF_8);
    out.release();
    return json;
  }

  private static FieldDescriptor field(Message message, String name) {
    return message.getDescriptorForType().findFieldByName(name);
  }

  private static ByteBuf body(String singleQuoted) {
    return Unpooled.wrappedBuffer(json(singleQuoted).getBytes(UTF_8));
  }
}
