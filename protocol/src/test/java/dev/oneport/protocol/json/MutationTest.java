package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.BRPC;
import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.LEGACY;
import static dev.oneport.protocol.json.Codecs.MODERN;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Value;
import dev.oneport.protocol.internal.access.Access;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.ByteArrayOutputStream;
import java.nio.charset.Charset;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Damages valid input at random: the only outcomes are a result or a tidy JsonException. */
class MutationTest {
  private static final List<Message> TYPES_TO_DAMAGE = List.of(EVERYTHING, LEGACY, MODERN);
  private static final List<String> TOKENS =
      List.of(
          "null",
          "true",
          "0",
          "-1",
          "1e400",
          "0.5",
          "18446744073709551616",
          "\"\"",
          "\"=\"",
          "\"NaN\"",
          "\"@type\"",
          "\"key\"",
          "\"value\"",
          "\"\\ud800\"",
          "\"1s\"",
          "{}",
          "[]",
          "[null]",
          "[{}]",
          "{\"\":null}");
  private static final Pattern SCALAR = Pattern.compile("\"(?:[^\"\\\\]++|\\\\.)*+\"|[\\w.+-]+");
  private static final List<Charset> CHARSETS =
      List.of(
          UTF_8,
          Charset.forName("UTF-16LE"),
          Charset.forName("UTF-32"),
          Charset.forName("GB18030"));

  private int accepted;
  private int refused;

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void damagedJson(long seed) {
    Random random = new Random(seed);
    RandomMessages messages = new RandomMessages(seed);
    for (int i = 0; i < 90; i++) {
      Message type = TYPES_TO_DAMAGE.get(i % 3);
      JsonCodec codec = i % 2 == 0 ? STANDARD : BRPC;
      String json = codec.toJson(messages.next(type));
      for (int round = 0; round < 30; round++) {
        Charset charset = round % 5 == 0 ? pick(CHARSETS, random) : UTF_8;
        byte[] damaged =
            random.nextBoolean()
                ? damage(json.getBytes(charset), random)
                : swapToken(json, random).getBytes(charset);
        readEveryWay(codec, damaged, charset, type, random);
      }
    }
    assertThat(List.of(accepted, refused)).allMatch(count -> count > 1000);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2})
  void damagedBytesInAnAny(long seed) {
    Random random = new Random(seed);
    RandomMessages messages = new RandomMessages(seed);
    for (int i = 0; i < 90; i++) {
      Any intact = Any.pack(messages.next(TYPES_TO_DAMAGE.get(i % 3)));
      JsonCodec codec = i % 2 == 0 ? STANDARD : BRPC;
      for (int round = 0; round < 40; round++) {
        byte[] damaged = damage(intact.getValue().toByteArray(), random);
        Any any = intact.toBuilder().setValue(ByteString.copyFrom(damaged)).build();
        attempt(damaged, () -> assertWellFormed(codec.toJson(any)));
      }
    }
    assertThat(List.of(accepted, refused)).allMatch(count -> count > 300);
  }

  private void readEveryWay(
      JsonCodec codec, byte[] json, Charset charset, Message type, Random random) {
    ByteBuf in = Unpooled.wrappedBuffer(json);
    HttpRuleJson rules = Access.httpRule(codec);
    FieldDescriptor field = pick(type.getDescriptorForType().getFields(), random);
    attempt(
        json,
        () -> {
          Message message = codec.read(in, charset, type);
          assertThat(message.isInitialized()).isTrue();
          assertWellFormed(codec.toJson(message));
        });
    attempt(json, () -> codec.read(in, charset, Value.getDefaultInstance()));
    attempt(json, () -> rules.readField(in, charset, type, field));
    attempt(json, () -> rules.keyPaths(in, charset, type.getDescriptorForType()));
  }

  private void attempt(byte[] input, Runnable call) {
    try {
      call.run();
      accepted++;
    } catch (JsonException e) {
      assertThat(e.getMessage()).matches("[ -~]{1,1000}");
      refused++;
    } catch (RuntimeException e) {
      throw new AssertionError("Escaped on the input " + HexFormat.of().formatHex(input), e);
    }
  }

  /** Throws a Fault, not a JsonException, so that bad output cannot pass for a refusal. */
  private static void assertWellFormed(String json) {
    JsonGrammar.check(JsonText.of(json), 1000);
  }

  private static String swapToken(String json, Random random) {
    List<MatchResult> tokens = SCALAR.matcher(json).results().toList();
    if (tokens.isEmpty()) {
      return pick(TOKENS, random);
    }
    MatchResult old = pick(tokens, random);
    String fresh = random.nextBoolean() ? pick(TOKENS, random) : pick(tokens, random).group();
    return json.substring(0, old.start()) + fresh + json.substring(old.end());
  }

  private static byte[] damage(byte[] intact, Random random) {
    int from = random.nextInt(intact.length + 1);
    int to = Math.min(intact.length, from + random.nextInt(12));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(intact, 0, from);
    int rest =
        switch (random.nextInt(4)) {
          case 0 -> intact.length; // Cut short.
          case 1 -> to; // Drop a stretch.
          case 2 -> { // Repeat a stretch.
            out.write(intact, from, to - from);
            yield from;
          }
          default -> { // Change a byte.
            out.write(random.nextInt(256));
            yield Math.min(intact.length, from + 1);
          }
        };
    out.write(intact, rest, intact.length - rest);
    return out.toByteArray();
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
