package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.MODERN;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.TYPES;
import static dev.oneport.protocol.json.Codecs.failure;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.sun.management.ThreadMXBean;
import dev.oneport.protocol.json.proto.Proto3.Everything;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.lang.management.ManagementFactory;
import java.util.Collections;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Compares allocated bytes, which a busy machine does not disturb. Work that allocates nothing gets
 * inputs that would run into the timeout if it were quadratic.
 */
@Timeout(30)
class LinearCostTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private static final String LATE_TYPE = "'@type':'/json3.Everything'}";

  static Stream<Named<IntFunction<String>>> growingDocuments() {
    return Stream.of(
        Named.of("numbers", n -> "{'doubleList':[" + "1e-300,".repeat(n) + "1]}"),
        Named.of("exponents", n -> "{'int64List':[" + "0e999999999,".repeat(n) + "1]}"),
        Named.of("escapes", n -> "{'aString':'" + "\\n\\u4e2d".repeat(n) + "'}"),
        Named.of("unknown keys", n -> "{" + "'İΣ':0,".repeat(n) + "'x':0}"),
        Named.of("masks", n -> "{'mask':'" + "aB,".repeat(n) + "'}"),
        Named.of("anys", n -> "{'anys':[" + ("{'maybe':1," + LATE_TYPE + ",").repeat(n) + "{}]}"),
        Named.of("colliding keys", n -> "{'labels':{" + collidingKeys(n) + "}}"));
  }

  @ParameterizedTest
  @MethodSource("growingDocuments")
  void memoryGrowsInStepWithLength(IntFunction<String> document) {
    assertThat(roundTripCost(document.apply(16_000)))
        .isLessThan(8 * 2 * roundTripCost(document.apply(2_000)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          {'child':  | }
          {'any':{'child': | ,'@type':'/json3.Everything'}}
          {'any':{'@type':'/json3.Everything','child': | }}
          """)
  void nestingDoesNotMultiplyTheCostOfWhatIsInside(String open, String close) {
    String content = "{'anys':[" + ("{'maybe':1," + LATE_TYPE + ",").repeat(5_000) + "{}]}";
    assertThat(roundTripCost(open.repeat(45) + content + close.repeat(45)))
        .isLessThan(2 * roundTripCost(open + content + close));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'aInt64':1#}",
        "{'aInt64':'1.#'}",
        "{'aDouble':0.#1}",
        "{'aFloat':1e#}",
        "{'value':1#}",
        "{'color':1#}",
        "{'byInt64':{'1#':''}}"
      })
  void refusesLongDigitStringsBeforeConvertingThem(String template) {
    String json = template.replace("#", "0".repeat(2_000_000));
    assertThat(failure(() -> read(json))).contains("a number is longer than 1000 characters");
  }

  @Test
  void skipsLongKeysNumbersAndRunsOfBackslashes() {
    String json =
        "{'"
            + "İΣ".repeat(500_000)
            + "':[1"
            + "0".repeat(1_000_000)
            + ",'"
            + "\\\\\\'".repeat(250_000)
            + "\\".repeat(1_000_000)
            + "'],'maybe':1}";
    assertThat(read(json).getMaybe()).isEqualTo(1);
  }

  @Test
  @Timeout(10)
  void scansNestedGroupsOnceRatherThanOncePerLevel() {
    int depth = 200;
    ByteString unknownFields = ByteString.fromHex("7800".repeat(1_000));
    ByteString wire =
        ByteString.fromHex("23".repeat(depth))
            .concat(ByteString.copyFrom(Collections.nCopies(12_000, unknownFields)))
            .concat(ByteString.fromHex("24".repeat(depth)));
    JsonCodec codec = JsonCodec.builder().types(TYPES).maxDepth(depth).build();
    assertThat(codec.toJson(Any.pack(MODERN).toBuilder().setValue(wire).build()))
        .endsWith("{" + "}".repeat(depth + 1));
  }

  @Test
  void aLargeStringIsCopiedAFixedNumberOfTimes() {
    int length = 48 << 20; // Enough for growth in steps of 4 MiB to show.
    Everything message = Everything.newBuilder().setAString("\n".repeat(length / 2)).build();
    ByteBuf out = Unpooled.buffer();
    assertThat(allocatedBy(() -> STANDARD.write(message, out))).isLessThan(6L * length);
    assertThat(allocatedBy(() -> STANDARD.read(out, null, EVERYTHING))).isLessThan(6L * length);
    out.release();
  }

  /** "Aa" and "BB" have the same String hash, and so have all strings of them of one length. */
  private static String collidingKeys(int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> Integer.toBinaryString(i | 1 << 15).replace("0", "Aa").replace("1", "BB"))
        .collect(Collectors.joining("':'','", "'", "':''"));
  }

  private static long roundTripCost(String singleQuoted) {
    String json = json(singleQuoted);
    Runnable roundTrip = () -> STANDARD.toJson(STANDARD.read(json, EVERYTHING));
    roundTrip.run(); // The first run also loads classes and makes plans.
    return allocatedBy(roundTrip);
  }

  private static long allocatedBy(Runnable work) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    work.run();
    long allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
    assertThat(allocated).isPositive();
    return allocated;
  }
}
