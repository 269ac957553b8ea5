package dev.oneport.bench.micro;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ByteString;
import com.google.protobuf.Timestamp;
import com.google.protobuf.util.JsonFormat;
import dev.oneport.examples.proto.Sample;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonStyle;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.util.Random;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** JSON in a direct buffer to a message and back into a direct buffer, as a server needs it. */
public class JsonBench extends MicroBench {
  /** About how many bytes of JSON the message has. */
  @Param({"100", "10000", "1000000"})
  public int size;

  private final JsonCodec codec = JsonCodec.builder().style(JsonStyle.STANDARD).build();
  private final JsonFormat.Parser parser = JsonFormat.parser();
  private final JsonFormat.Printer printer = JsonFormat.printer().omittingInsignificantWhitespace();
  private final ByteBuf json = Unpooled.directBuffer();
  private final ByteBuf out = Unpooled.directBuffer();

  /** Makes the input, and checks that both sides give its message back. */
  @Setup
  public void setUp() throws IOException {
    Sample sample = size <= 100 ? scalars(new Random(1)).build() : tree();
    json.writeCharSequence(printer.print(sample), UTF_8);
    if (!parse(oneport()).equals(sample) || !parse(jsonFormat()).equals(sample)) {
      throw new IllegalStateException("A round trip changed the message");
    }
  }

  @Benchmark
  public ByteBuf oneport() {
    codec.write(codec.read(json.readerIndex(0), null, Sample.getDefaultInstance()), out.clear());
    return out;
  }

  @Benchmark
  public ByteBuf jsonFormat() throws IOException {
    out.clear().writeCharSequence(printer.print(parse(json.readerIndex(0))), UTF_8);
    return out;
  }

  private Sample parse(ByteBuf text) throws IOException {
    Sample.Builder builder = Sample.newBuilder();
    parser.merge(text.toString(UTF_8), builder);
    return builder.build();
  }

  private static Sample.Builder scalars(Random random) {
    return Sample.newBuilder()
        .setText("hello world")
        .setBig(random.nextLong() >>> 12)
        .setPageSize(random.nextInt(100))
        .setRatio(random.nextInt(10_000) / 100.0)
        .setColor(Sample.Color.GREEN);
  }

  /** Returns twenty nested messages with every kind of field; lists and maps make up the size. */
  private Sample tree() {
    int levels = 20;
    int fixedBytes = 200;
    int bytesPerEntry = 48;
    Random random = new Random(1);
    Sample tree = Sample.getDefaultInstance();
    for (int level = 0; level < levels; level++) {
      Sample.Builder node =
          scalars(random)
              .setChild(tree)
              .setBlob(ByteString.copyFromUtf8("a few bytes of data"))
              .setCreatedAt(Timestamp.newBuilder().setSeconds(random.nextInt(Integer.MAX_VALUE)));
      for (int i = 0; i < (size / levels - fixedBytes) / bytesPerEntry; i++) {
        node.addTags(
            (i % 10 == 0 ? "größe \"tag\" " : "an ordinary tag ") + random.nextInt(1_000_000));
        node.putCounts("counter_" + (10_000 + i), random.nextInt(1_000_000));
      }
      tree = node.build();
    }
    return tree;
  }
}
