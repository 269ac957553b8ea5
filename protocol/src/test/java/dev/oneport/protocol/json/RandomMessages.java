package dev.oneport.protocol.json;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Duration;
import com.google.protobuf.Empty;
import com.google.protobuf.FieldMask;
import com.google.protobuf.Int64Value;
import com.google.protobuf.Message;
import com.google.protobuf.Struct;
import com.google.protobuf.Timestamp;
import com.google.protobuf.Value;
import dev.oneport.protocol.json.proto.Editions.Modern;
import dev.oneport.protocol.json.proto.Proto2.Legacy;
import dev.oneport.protocol.json.proto.Proto3.Everything;
import java.util.List;
import java.util.Random;

/** Seeded random messages that lean towards the edges of every type. */
final class RandomMessages {
  private static final List<Message> PACKABLE =
      List.of(
          Everything.getDefaultInstance(),
          Legacy.getDefaultInstance(),
          Modern.getDefaultInstance(),
          Any.getDefaultInstance(),
          Duration.getDefaultInstance(),
          Empty.getDefaultInstance(),
          Int64Value.getDefaultInstance(),
          Struct.getDefaultInstance(),
          Value.getDefaultInstance());
  private static final List<String> PIECES =
      List.of("a", "plain text ", "\"", "\\", "/", "\n", "\0", "\037", "\177", "é", "中", "😀", "<");
  private static final List<Long> EDGES =
      List.of(0L, 1L, -1L, 1L << 31, (1L << 31) - 1, (1L << 53) + 1, 1L << 63, (1L << 63) - 1);

  private final Random random;

  RandomMessages(long seed) {
    random = new Random(seed);
  }

  Message next(Message prototype) {
    return message(prototype.newBuilderForType(), 3);
  }

  private Message message(Message.Builder builder, int depth) {
    if (builder instanceof Any.Builder) {
      return depth < 0
          ? Any.getDefaultInstance()
          : Any.pack(message(pick(PACKABLE).newBuilderForType(), depth - 1));
    } else if (builder instanceof Timestamp.Builder time) {
      return time.setSeconds(random.nextLong(-62_135_596_800L, 253_402_300_800L))
          .setNanos(nanos())
          .build();
    } else if (builder instanceof Duration.Builder duration) {
      int sign = random.nextBoolean() ? 1 : -1;
      long seconds = random.nextLong(315_576_000_001L) >> random.nextInt(45);
      return duration.setSeconds(sign * seconds).setNanos(sign * nanos()).build();
    } else if (builder instanceof Legacy.Pair.Builder pair) {
      // brpc's object form of a pair cannot say that its value is unset.
      return pair.setKey(pick(PIECES)).setValue(random.nextInt(3)).build();
    } else if (builder instanceof FieldMask.Builder mask) {
      return mask.addAllPaths(List.of("a.b_c", "page_count", "x").subList(0, random.nextInt(4)))
          .build();
    } else if (builder instanceof Value.Builder value) {
      FieldDescriptor kind =
          Value.getDescriptor().getFields().get(random.nextInt(depth < 0 ? 4 : 6));
      value.setField(kind, value(value, kind, depth));
      return Double.isFinite(value.getNumberValue())
          ? value.build()
          : value.setNumberValue(1).build();
    }
    List<FieldDescriptor> fields = builder.getDescriptorForType().getFields();
    boolean isEntry = builder.getDescriptorForType().getOptions().getMapEntry();
    for (FieldDescriptor field : fields) {
      boolean wanted = depth >= 0 && random.nextInt(fields.size() + 1) < 2 + 2 * depth;
      if (field.isRepeated()) {
        for (int i = wanted ? random.nextInt(4) : 0; i > 0; i--) {
          builder.addRepeatedField(field, value(builder, field, depth));
        }
      } else if (wanted || isEntry || field.isRequired()) {
        builder.setField(field, value(builder, field, depth));
      }
    }
    // Rebuilding turns the lists of entries into real maps, which drops repeated keys.
    return isEntry
        ? builder.build()
        : builder.build().toBuilder().clear().mergeFrom(builder.build()).build();
  }

  private Object value(Message.Builder parent, FieldDescriptor field, int depth) {
    return switch (field.getJavaType()) {
      case INT -> (int) integer();
      case LONG -> integer();
      case FLOAT -> nextFloat();
      case DOUBLE -> nextDouble();
      case BOOLEAN -> random.nextBoolean();
      case STRING -> text();
      case BYTE_STRING -> bytes();
      case ENUM ->
          field.getEnumType().findValueByNumber(pick(field.getEnumType().getValues()).getNumber());
      case MESSAGE -> message(parent.newBuilderForField(field), depth - 1);
    };
  }

  private long integer() {
    return random.nextInt(3) == 0 ? pick(EDGES) : random.nextLong() >> random.nextInt(64);
  }

  double nextDouble() {
    return switch (random.nextInt(4)) {
      case 0 -> pick(List.of(0.0, Double.NaN, Double.NEGATIVE_INFINITY, Double.MIN_VALUE, 1e-9));
      case 1 -> Math.scalb(random.nextDouble() - 0.5, random.nextInt(-1000, 1000));
      default -> (random.nextLong() >> random.nextInt(8, 64)) / Math.pow(10, random.nextInt(10));
    };
  }

  /** Never -0.0, whose sign JsonFormat's reader loses. */
  float nextFloat() {
    return random.nextInt(20) == 0 ? Float.MAX_VALUE : (float) nextDouble() + 0.0f;
  }

  private int nanos() {
    int unit = pick(List.of(1, 1_000, 1_000_000, 1_000_000_000));
    return random.nextInt(1_000_000_000) / unit * unit;
  }

  private String text() {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(random.nextInt(10) == 0 ? 120 : 5); i > 0; i--) {
      text.append(pick(PIECES));
    }
    return text.toString();
  }

  private ByteString bytes() {
    byte[] bytes = new byte[random.nextInt(12)];
    random.nextBytes(bytes);
    return ByteString.copyFrom(bytes);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
