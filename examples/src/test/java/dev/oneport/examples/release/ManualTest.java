package dev.oneport.examples.release;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Keeps the README and the manual true to the code. */
class ManualTest {
  private static final Pattern LINK =
      Pattern.compile("\\]\\((?!https?:)([^)#\\s]*)(?:#([^)\\s]*))?\\)");

  @Test
  void everyJavaBlockIsAnExcerptOfCompiledSource() {
    List<String> sources =
        Project.files(".java").stream().map(Project::read).map(ManualTest::squeezed).toList();
    List<CodeBlock> blocks =
        CodeBlock.all().filter(block -> block.language().equals("java")).toList();
    assertThat(blocks).isNotEmpty();
    assertThat(
            blocks.stream()
                .filter(
                    block ->
                        sources.stream()
                            .noneMatch(source -> source.contains(squeezed(block.text())))))
        .isEmpty();
  }

  @Test
  void everyLinkResolves() {
    List<String> broken = new ArrayList<>();
    for (Path page : Project.files(".md")) {
      for (MatchResult link : LINK.matcher(Project.read(page)).results().toList()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        if (!Files.exists(target)
            || (link.group(2) != null && !anchors(target).contains(link.group(2)))) {
          broken.add(page.getFileName() + ": " + link.group());
        }
      }
    }
    assertThat(broken).isEmpty();
  }

  @Test
  void theReadmeListsEveryPage() {
    String readme = Project.read(Project.ROOT.resolve("README.md"));
    assertThat(Project.files(".md").stream().filter(page -> page.getParent().endsWith("docs")))
        .isNotEmpty()
        .allSatisfy(page -> assertThat(readme).contains("(docs/" + page.getFileName() + ")"));
  }

  @Test
  void theErrorTableIsTheOneInTheCode() {
    assertThat(Project.read(Project.ROOT.resolve("docs/services.md")))
        .contains(
            Stream.of(ErrorCode.values())
                .map(
                    code ->
                        "| `%s` | %d | %d | %d |"
                            .formatted(code, code.brpcCode(), code.httpStatus(), code.grpcStatus()))
                .toList());
  }

  @Test
  void everyLimitIsListed() {
    assertThat(Project.read(Project.ROOT.resolve("docs/operations.md")))
        .contains(Stream.of(Limit.values()).map(Limit::setting).toList());
  }

  private static List<String> anchors(Path page) {
    return Project.read(page)
        .lines()
        .filter(line -> line.startsWith("#"))
        .map(
            line ->
                line.replaceAll("[^\\w\\s-]", "")
                    .strip()
                    .toLowerCase(Locale.ROOT)
                    .replace(' ', '-'))
        .toList();
  }

  private static String squeezed(String code) {
    return code.replaceAll("\\s+", "");
  }
}
