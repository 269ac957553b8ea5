package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.BRPC;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.json.proto.Proto3.Everything;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class NumbersTest {
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          a_int64,    9007199254740993,
          a_int64,    9223372036854775807,
          a_sint64,   -9223372036854775808,
          a_sfixed64, -999999999999999999,
          a_uint64,   18446744073709551615,
          a_fixed64,  1.8446744073709551615e19, 18446744073709551615
          a_int64,    9007199254740993.000, 9007199254740993
          a_int64,    1e3, 1000
          a_int32,    1500E-2, 15
          a_sint32,   -2147483648,
          a_uint32,   4294967295,
          maybe,      -0, 0
          maybe,      0.0e999999999, 0
          a_double,   1e-9,
          a_double,   1.2932,
          a_double,   3.141592653589793,
          a_double,   1.7976931348623157e308,
          a_double,   4.9e-324,
          a_double,   -0, -0.0
          a_double,   2, 2.0
          a_float,    0.1,
          a_float,    3.4028235e38,
          a_float,    1.00000017881393432617187499, 1.0000001
          """)
  void readsExactlyWhetherBareOrQuoted(String field, String number, String normalised) {
    String expected = json("{'" + field + "':" + (normalised == null ? number : normalised) + "}");
    assertThat(BRPC.toJson(read("{'" + field + "':" + number + "}"))).isEqualTo(expected);
    assertThat(BRPC.toJson(read("{'" + field + "':'" + number + "'}"))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "a_int64, 9223372036854775808",
    "a_int64, -9223372036854775809",
    "a_uint64, 18446744073709551616",
    "a_uint64, -1",
    "a_uint64, -1e0",
    "a_int32, 2147483648",
    "a_uint32, 4294967296",
    "a_uint32, -1",
    "a_int32, 1.5",
    "a_int64, 1e-1",
    "a_int64, 1e19",
    "a_int64, 1e999999999",
    "a_int64, 1e-999999999",
    "a_int64, 1e99999999999",
    "color, 2147483648",
    "a_double, 1.8e308",
    "a_double, 1e99999999999",
    "a_float, 3.5e38"
  })
  void refusesWhatDoesNotFit(String field, String number) {
    for (String value : List.of(number, "'" + number + "'")) {
      assertThat(failure(() -> read("{'" + field + "':" + value + "}")))
          .startsWith("field " + field + ": expected ")
          .contains("is not one");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "", " 1", "1 ", "+1", "01", "0x10", "1.", ".5", "1e", "-", "1d", "1f", "١", "Inf", "-NaN"
      })
  void quotedNumbersFollowJsonsGrammarRatherThanJavas(String text) {
    assertThat(failure(() -> read("{'aInt64':'" + text + "'}")))
        .startsWith("field a_int64: expected an integer");
    assertThat(failure(() -> read("{'aDouble':'" + text + "'}")))
        .startsWith("field a_double: expected a number");
  }

  @Test
  void nonFiniteValuesAreStrings() {
    assertThat(
            STANDARD.toJson(read("{'aFloat':'NaN','doubleList':['nan','INFINITY','-Infinity']}")))
        .isEqualTo(json("{'aFloat':'NaN','doubleList':['NaN','Infinity','-Infinity']}"));
    assertThat(failure(() -> read("{'aDouble':NaN}"))).contains("expected a value");
    assertThat(failure(() -> read("{'aInt32':'NaN'}"))).contains("expected an integer");
  }

  @Test
  void shortDecimalsAgreeWithTheJdkBothWays() {
    Random random = new Random(2);
    List<String> numbers = new ArrayList<>();
    for (int i = 0; i < 20_000; i++) {
      numbers.add(
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(16))
              .toPlainString());
    }
    Everything message = read("{'doubleList':" + numbers + ",'floatList':" + numbers + "}");
    assertThat(message.getDoubleListList())
        .isEqualTo(numbers.stream().map(Double::valueOf).toList());
    assertThat(message.getFloatListList()).isEqualTo(numbers.stream().map(Float::valueOf).toList());
    assertThat(read(STANDARD.toJson(message))).isEqualTo(message);
  }
}
