package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.BRPC;
import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Duration;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import com.google.protobuf.Timestamp;
import com.google.protobuf.Value;
import dev.oneport.protocol.json.proto.Proto3.Everything;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class WellKnownTypesTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          time   | '0001-01-01T00:00:00Z'            |
          time   | '9999-12-31T23:59:59.999999999Z'  |
          time   | '2020-03-01T01:00:00.5+08:30'     | '2020-02-29T16:30:00.500Z'
          time   | '1969-12-31T22:59:59.0001-01:00'  | '1969-12-31T23:59:59.000100Z'
          duration | '-0.5s'                         | '-0.500s'
          duration | '315576000000.000000001s'       |
          mask   | 'a.bC,line_1,page_count'          | 'a.bC,line_1,pageCount'
          mask   | ''                                |
          empty  | {}                                |
          value  | null                              |
          values | [null,1.5,'NaN',true,{},[]]       |
          struct | {'a':{'b':[null]},'':1}           | {'a':{'b':[null]},'':1.0}
          struct | {'a':1,'a':'last'}                | {'a':'last'}
          any    | {}                                |
          any    | {'color':'RED','@type':'x/json3.Everything'} | {'@type':'x/json3.Everything','color':'RED'}
          any    | {'value':'1s','@type':'/google.protobuf.Duration'} | {'@type':'/google.protobuf.Duration','value':'1s'}
          any    | {'@type':'/google.protobuf.Empty','value':{}} | {'@type':'/google.protobuf.Empty'}
          any    | {'@type':'/google.protobuf.Any','value':{'@type':'/google.protobuf.Value','value':null}} |
          """)
  void usesTheStandardFormInBothStyles(String field, String input, String normalised) {
    Everything message = read("{'" + field + "':" + input + "}");
    String expected = json("{'" + field + "':" + (normalised == null ? input : normalised) + "}");
    assertThat(STANDARD.toJson(message)).isEqualTo(expected);
    assertThat(BRPC.toJson(message)).isEqualTo(expected);
  }

  @Test
  void wrappersAreBareValuesThatKeepZero() {
    Everything message = read("{'int64Wrapper':0,'boolWrapper':false,'stringWrapper':null}");
    assertThat(STANDARD.toJson(message))
        .isEqualTo(json("{'int64Wrapper':'0','boolWrapper':false}"));
    assertThat(BRPC.toJson(message)).isEqualTo(json("{'int64_wrapper':0,'bool_wrapper':false}"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          time     | '2021-02-29T00:00:00Z'             | expected a timestamp
          time     | '2020-01-01T23:59:60Z'             | expected a timestamp
          time     | '2020-01-01T00:00:00'              | expected a timestamp
          time     | '2020-01-01T00:00:00.1234567890Z'  | expected a timestamp
          time     | '0001-01-01T00:00:00+00:01'        | expected a timestamp
          time     | {'seconds':1}                      | expected a timestamp
          duration | '1'                                | expected a duration
          duration | '1.s'                              | expected a duration
          duration | '315576000001s'                    | expected a duration
          struct   | [{'key':'a','value':1}]            | expected an object
          value    | 1e999                              | fits a double
          any      | {'aBool':true}                     | an Any needs a "@type"
          any      | {'@type':1}                        | expected a type URL
          any      | {'@type':'json3.Everything'}       | expected a type URL
          any      | {'@type':'x/no.Such'}              | the type "no.Such" is not in the codec
          any      | {'@type':'/json2.Order'}           | missing required fields
          any      | {'@type':'/json2.Legacy','@type':''} | any.@type: given twice
          any      | {'@type':'/json2.Legacy','Size':0} | did you mean "size"
          any      | {'@type':'/google.protobuf.Duration'} | needs a "value"
          any      | {'@type':'/google.protobuf.Duration','value':1} | any.value: expected a duration
          """)
  void refusesMalformedValues(String field, String input, String cause) {
    assertThat(failure(() -> read("{'" + field + "':" + input + "}")))
        .startsWith("field " + field)
        .contains(cause);
  }

  @Test
  void aWellKnownTypeCanBeTheWholeDocument() {
    assertThat(read("'1970-01-01T00:00:01Z'", Timestamp.getDefaultInstance()).getSeconds())
        .isEqualTo(1);
    Message dynamic =
        read("{'a':1,'a':true}", DynamicMessage.getDefaultInstance(Struct.getDescriptor()));
    assertThat(BRPC.toJson(dynamic)).isEqualTo(json("{'a':true}"));
  }

  static Stream<Arguments> unwritable() {
    return Stream.of(
        Arguments.of(
            Any.pack(Timestamp.newBuilder().setNanos(-1).build()), "not a valid Timestamp"),
        Arguments.of(
            Any.pack(Duration.newBuilder().setSeconds(1).setNanos(-1).build()),
            "not a valid Duration"),
        Arguments.of(
            Any.pack(Value.newBuilder().setNumberValue(Double.NaN).build()), "cannot be NaN"),
        Arguments.of(Any.newBuilder().setTypeUrl("x/no.Such").build(), "type registry"),
        Arguments.of(packed("0a"), "not a valid protobuf message"));
  }

  @ParameterizedTest
  @MethodSource("unwritable")
  void aValueWithNoJsonFormFailsAndLeavesTheBufferAsItWas(Any any, String cause) {
    Everything message = Everything.newBuilder().setAString("x".repeat(9000)).addAnys(any).build();
    ByteBuf out = Unpooled.buffer().writeByte('!');
    assertThat(failure(() -> STANDARD.write(message, out)))
        .startsWith("field anys[0]: ")
        .contains(cause);
    assertThat(out.toString(UTF_8)).isEqualTo("!");
    out.release();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "180168011802", // A scalar that is overridden, out of order.
        "8a010218018a01026801", // A message in two parts.
        "b206021801a00601", // A oneof that changes.
        "a80101aa01020203a80104", // A list that is packed in part.
        "a202060a0161120162a202060a0161120163" // A map key twice.
      })
  void readsTheBytesInAnAnyAsProtobufWould(String hex) throws IOException {
    Any any = packed(hex);
    assertThat(STANDARD.toJson(any))
        .isEqualTo(STANDARD.toJson(Any.pack(any.unpack(Everything.class))));
  }

  @Test
  void aOneofMemberThatComesBackStartsAfresh() {
    assertThat(STANDARD.toJson(packed("b206021801a00601b206026801")))
        .endsWith(json("'childChoice':{'aBool':true}}"));
  }

  private static Any packed(String hex) {
    return Any.pack(EVERYTHING).toBuilder().setValue(ByteString.fromHex(hex)).build();
  }
}
