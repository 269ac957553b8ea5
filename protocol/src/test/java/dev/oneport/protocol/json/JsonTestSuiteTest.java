package dev.oneport.protocol.json;

import static dev.oneport.protocol.json.Codecs.EVERYTHING;
import static dev.oneport.protocol.json.Codecs.STANDARD;
import static dev.oneport.protocol.json.Codecs.json;
import static dev.oneport.protocol.json.Codecs.read;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.protobuf.Value;
import com.google.protobuf.util.JsonFormat;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** JSONTestSuite's valid (y_) and invalid (n_) documents, from the folder that a property names. */
class JsonTestSuiteTest {
  private static final String PROPERTY = "oneport.jsonTestSuite";
  private static final Value VALUE = Value.getDefaultInstance();

  @Test
  void readsEveryValidDocumentAsJsonFormatDoesAndCanSkipIt() throws IOException {
    for (Path file : files("y_", 95)) {
      byte[] json = Files.readAllBytes(file);
      Value.Builder expected = Value.newBuilder();
      JsonFormat.parser().merge(new String(json, UTF_8), expected);
      Value value = STANDARD.read(Unpooled.wrappedBuffer(json), null, VALUE);
      assertThat(value).as("%s", file).isEqualTo(expected.build());
      assertThat(STANDARD.read(STANDARD.toJson(value), VALUE)).as("%s", file).isEqualTo(value);
      assertThat(read(asUnknownKey(json), null).getMaybe()).as("%s", file).isEqualTo(1);
    }
  }

  @Test
  void refusesEveryInvalidDocumentEvenWhereItWouldBeSkipped() throws IOException {
    for (Path file : files("n_", 188)) {
      byte[] json = Files.readAllBytes(file);
      assertThatThrownBy(() -> read(asUnknownKey(json), null), "%s", file)
          .isInstanceOf(JsonException.class);
      if (json.length == 0) { // Not JSON, but a request with no body is the empty message.
        assertThat(read(json, null)).isEqualTo(EVERYTHING);
      } else {
        assertThatThrownBy(
                () -> STANDARD.read(Unpooled.wrappedBuffer(json), null, VALUE), "%s", file)
            .isInstanceOf(JsonException.class);
      }
    }
  }

  private static byte[] asUnknownKey(byte[] value) {
    return (json("{'skipped':") + new String(value, ISO_8859_1) + json(",'maybe':1}"))
        .getBytes(ISO_8859_1);
  }

  private static List<Path> files(String prefix, int count) throws IOException {
    String folder = System.getProperty(PROPERTY);
    assumeTrue(folder != null, "Set " + PROPERTY + " to JSONTestSuite's test_parsing folder");
    try (Stream<Path> all = Files.list(Path.of(folder))) {
      List<Path> files =
          all.filter(file -> file.getFileName().toString().startsWith(prefix)).sorted().toList();
      assertThat(files).hasSize(count);
      return files;
    }
  }
}
