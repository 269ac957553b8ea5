package dev.oneport.protocol.internal.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigFileTest {
  private static final String SAMPLE = "# café\nserver:\n  name: naïve 😀\n  port: 80 # why\n";

  @TempDir Path folder;

  private ConfigNode server(byte[] bytes) throws IOException {
    return ConfigFile.section(Files.write(folder.resolve("app.yaml"), bytes), "server");
  }

  private ConfigNode server(String text) throws IOException {
    return server(text.getBytes(UTF_8));
  }

  private ConfigNode value(String text) throws IOException {
    return server("server:\n  key: " + text).get("key");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsEveryEncodingAndLineEnd(String charset) throws IOException {
    for (String mark : List.of("", "\uFEFF")) {
      for (String end : List.of("\n", "\r\n", "\r", " \t\n")) {
        ConfigNode server = server((mark + SAMPLE.replace("\n", end)).getBytes(charset));
        assertThat(server.get("name").text()).isEqualTo("naïve 😀");
        assertThat(server.get("port").integer()).isEqualTo(80);
        assertThat(server.get("port").error("x"))
            .hasMessageEndingWith("app.yaml:4: server.port: x");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "---\nserver:\n  port: 80\n...\n",
        "%YAML 1.2\n---\nserver: {port: '80'}\n---\n",
        "server:\n\t\n  port:\t80\t# why\n\t# more\n  \t\n",
        "{\"server\": {\"port\": 80}}",
        "client: &shared\n  port: 80\nserver:\n  <<: *shared\n",
        "client: {whatever: 1}\n\uFEFFserver: {port: 80}"
      })
  void readsOtherWaysToWriteIt(String text) throws IOException {
    assertThat(server(text).withKeys("port").get("port").integer()).isEqualTo(80);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "\uFEFF", "\n\n", "# nothing\n", "---\n", "server:\n  # port: 1\n"})
  void anEmptyFileSetsNothing(String text) throws IOException {
    assertThat(server(text).withKeys("port").get("port").isPresent()).isFalse();
  }

  @Test
  void aLegacyCodePagePassesInCommentsOnly() throws IOException {
    ConfigNode server = server(SAMPLE.getBytes(ISO_8859_1));
    assertThat(server.get("port").integer()).isEqualTo(80);
    assertThatThrownBy(() -> server.get("name").text())
        .hasMessageContainingAll("app.yaml:3:", "save the file as UTF-8");
  }

  static Stream<Arguments> faults() {
    return Stream.of(
        Arguments.of("sever: {}", ":1: unknown key \"sever\"; accepted: server, client"),
        Arguments.of("server:\n\n  prot: 1", ":3: server: unknown key \"prot\"; accepted: port"),
        Arguments.of("server:\n  port: 1\n  port: 2", ":3: server: \"port\" is already on line 2"),
        Arguments.of("server: {}\nserver: {}", ":2: \"server\" is already on line 1"),
        Arguments.of("server:\n  port: x", ":2: server.port: expected a whole number, got \"x\""),
        Arguments.of("server:\n  port:", ":2: server.port: expected a whole number, got nothing"),
        Arguments.of(
            "server:\n  port: [1]", ":2: server.port: expected a whole number, got a list"),
        Arguments.of("server:\n  port: 4294967376", ":2: server.port: 4294967376 is out of range"),
        Arguments.of("server:\n  port: !env 1", ":2: server.port: the tag \"!env\""),
        Arguments.of("server:\n  port:80", ":1: server: expected lines of the form \"key: value\""),
        Arguments.of("server:\n\tport: 1", ":2: not valid YAML"),
        Arguments.of("server:\n  port: [1\n", "from line 2"),
        Arguments.of("server:\n\u00a0port: 1", ":2: unknown key \"<U+00A0>port\""),
        Arguments.of("server:\n  port: 1\u001a", ":2: YAML does not allow the character U+001A"),
        Arguments.of("server: {}\n---\nclient: {}", ":3: a second YAML document"),
        Arguments.of("server:\n  a:\u00a01\n  port: 1", "line 2 has a no-break or wide space"),
        Arguments.of("server: *none", ":1: not valid YAML"),
        Arguments.of("server: &a {port: *a}", ":1: server.port: expected a whole number"));
  }

  @ParameterizedTest
  @MethodSource("faults")
  void namesTheLineAndWhatIsAccepted(String text, String message) {
    assertThatThrownBy(() -> server(text).withKeys("port").get("port").integer())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContainingAll("app.yaml", message);
  }

  @Test
  void namesAFileThatIsMissing() {
    assertThatThrownBy(() -> ConfigFile.section(folder.resolve("gone.yaml"), "server"))
        .isInstanceOf(UncheckedIOException.class)
        .hasMessageEndingWith("gone.yaml: no such file");
  }

  @Test
  void readsUnitsAndRefusesAmbiguousOnes() throws IOException {
    assertThat(value("1.5 MiB").bytes()).isEqualTo(1_572_864);
    assertThat(value("65_536").bytes()).isEqualTo(65_536);
    assertThat(value("250").duration()).isEqualTo(Duration.ofMillis(250));
    assertThat(value("1.5s").duration()).isEqualTo(Duration.ofMillis(1500));
    assertThat(value("10m").duration()).isEqualTo(Duration.ofMinutes(10));
    assertThat(value("Yes").bool()).isTrue();
    assertThat(value("off").bool()).isFalse();
    assertThat(value("a.pem").file()).isEqualTo(folder.resolve("a.pem"));
    for (String wrong : List.of("4MB", "1.000", "1,000", "1s", "99999999999999999999")) {
      assertThatThrownBy(() -> value(wrong).bytes()).hasMessageContainingAll("4MiB", wrong);
    }
  }

  @Test
  void aNameKeepsItsFirstPosition() throws IOException {
    Registry<Integer> registry = new Registry<>("filter");
    registry.put("a", 0);
    registry.put("a", 1);
    registry.put("b", 2);
    registry.put("c", 3);
    ConfigNode lists =
        server("server:\n  outer: {f: [b]}\n  f: [c, b, a, c]\n  bad:\n  - a\n  - d");
    assertThat(registry.resolve("f", lists, List.of(lists.get("outer")))).containsExactly(3, 1);
    assertThatThrownBy(() -> registry.resolve("bad", lists, List.of()))
        .hasMessageEndingWith(":6: server.bad[1]: unknown filter \"d\"; accepted: a, b, c");
  }
}
