package dev.oneport.examples.release;

import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A fenced block of the README or the manual. */
record CodeBlock(Path page, String language, String text) {
  private static final Pattern FENCE =
      Pattern.compile("^```(\\w*)\\n(.*?)^```$", Pattern.MULTILINE | Pattern.DOTALL);

  static List<CodeBlock> of(Path page) {
    return FENCE
        .matcher(Project.read(page))
        .results()
        .map(block -> new CodeBlock(page, block.group(1), block.group(2)))
        .toList();
  }

  static Stream<CodeBlock> all() {
    return Project.files(".md").stream().flatMap(page -> of(page).stream());
  }

  @Override
  public String toString() {
    return Project.ROOT.relativize(page) + ": " + text.lines().findFirst().orElse("");
  }
}
