package dev.oneport.examples.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Runs each page's curl lines against a fresh demo. Comments below a line are text that it must
 * print, and only a line with such comments may get an error status.
 */
@Tag("system")
class CurlLinesTest {
  private static final String ADDRESS = "localhost:8000";
  private static final String STRICT_CURL =
      "curl() { command curl -sS --noproxy '*' --fail-with-body --max-time 30 \"$@\"; }; ";
  private static final int CURL_HTTP_ERROR = 22;
  private static final Pattern LINE =
      Pattern.compile("^(curl (?:.*\\\\\\n)*.*)\\n((?:#.*\\n)*)", Pattern.MULTILINE);

  static Stream<Path> pages() {
    return Project.files(".md").stream().filter(page -> !lines(page).isEmpty());
  }

  private static List<MatchResult> lines(Path page) {
    return CodeBlock.of(page).stream()
        .flatMap(block -> LINE.matcher(block.text()).results())
        .filter(line -> line.group(1).contains(ADDRESS))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("pages")
  void work(Path page, @TempDir Path folder) throws Exception {
    try (Server demo = DemoServer.start("--port", "0")) {
      for (MatchResult line : lines(page)) {
        Shell result =
            Shell.run(
                folder, STRICT_CURL + line.group(1).replace(ADDRESS, "127.0.0.1:" + demo.port()));
        List<String> expected =
            line.group(2).lines().map(comment -> comment.substring(1).strip()).toList();
        String what = page.getFileName() + ": " + line.group(1) + "\n" + result.output();
        assertThat(result.status())
            .as("%s", what)
            .isIn(0, expected.isEmpty() ? 0 : CURL_HTTP_ERROR);
        expected.forEach(text -> assertThat(result.output()).as("%s", what).contains(text));
      }
    }
  }
}
