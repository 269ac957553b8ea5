package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.MODERN;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import com.google.protobuf.Value;
import dev.oneport.protocol.json.proto.Proto3.Everything;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class DepthLimitTest {
  private static final int CEILING = 200;

  /** Each way to nest, as a message type and the parts of a document. */
  static Stream<Arguments> nestings() {
    Message value = Value.getDefaultInstance();
    return Stream.of(
        Arguments.of(EVERYTHING, "{'child':", "{}", "}"),
        Arguments.of(EVERYTHING, "{'skipped':", "{}", "}"),
        Arguments.of(MODERN, "{'delimited':", "{}", "}"),
        Arguments.of(value, "[", "[]", "]"),
        Arguments.of(value, "{'a':", "{'a':1}", "}"),
        Arguments.of(
            DynamicMessage.getDefaultInstance(Value.getDescriptor()), "{'a':", "{'a':1}", "}"),
        Arguments.of(
            Any.getDefaultInstance(), "{'value':", "{}", ",'@type':'/google.protobuf.Any'}"));
  }

  @ParameterizedTest
  @MethodSource("nestings")
  void theLimitIsExactAndFitsADefaultStack(
      Message type, String open, String innermost, String close) {
    for (int limit : new int[] {1, 100, CEILING}) {
      JsonCodec codec = limit == 100 ? STANDARD : JsonCodec.builder().maxDepth(limit).build();
      String deepest = json(open.repeat(limit - 1) + innermost + close.repeat(limit - 1));
      String written = codec.toJson(codec.read(deepest, type));
      assertThat(codec.toJson(codec.read(written, type))).isEqualTo(written);
      assertThat(failure(() -> codec.read(json(open) + deepest + json(close), type)))
          .contains("nested deeper than maxNesting=" + limit)
          .endsWith("(at byte " + open.length() * limit + ")");
    }
  }

  @Test
  void endlessNestingInASkippedValueStopsAtTheLimit() {
    assertThat(failure(() -> read("{'skipped':" + "[".repeat(1_000_000))))
        .startsWith("field skipped[0]")
        .endsWith("nest less (at byte 110)");
  }

  @Test
  void writesWhatProtobufParsesAtTheSameLimitButNoMore() throws IOException {
    Everything message = EVERYTHING;
    for (int i = 0; i < 100; i++) {
      message = Everything.newBuilder().setChild(message).build();
    }
    assertThat(STANDARD.toJson(Everything.parseFrom(message.toByteString())))
        .endsWith("{" + "}".repeat(101));
    Everything deeper = Everything.newBuilder().setChild(message).build();
    assertThat(failure(() -> STANDARD.toJson(deeper))).contains("maxNesting=100");
  }

  @Test
  void theBytesInAnAnyCannotNestWithoutEnd() {
    Any groups =
        Any.pack(MODERN).toBuilder().setValue(ByteString.fromHex("23".repeat(100_000))).build();
    assertThat(failure(() -> STANDARD.toJson(groups))).contains("maxNesting=100");
    Any nested = Any.getDefaultInstance();
    for (int i = 0; i < 200; i++) {
      nested = Any.pack(nested);
    }
    Any anys = nested;
    assertThat(failure(() -> STANDARD.toJson(anys))).contains("maxNesting=100");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, CEILING + 1})
  void theBuilderNamesTheRange(int depth) {
    assertThatThrownBy(() -> JsonCodec.builder().maxDepth(depth))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageEndingWith("from 1 to " + CEILING + ", got " + depth);
  }
}
