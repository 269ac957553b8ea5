package dev.oneport.examples.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * {@code make fuzz}: runs Jazzer on each target, and leaves a finding among the target's inputs.
 */
class FuzzRun {
  private static final int SECONDS = Integer.getInteger("oneport.seconds", 20);

  @ParameterizedTest
  @EnumSource
  @Timeout(value = 30, unit = TimeUnit.DAYS)
  void findsNothing(FuzzTarget target) throws Exception {
    Path work = Files.createDirectories(Path.of("target/fuzz", target.name()).toAbsolutePath());
    Path log = work.resolve("jazzer.log");
    Process jazzer =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx512m",
                "-Doneport.target=" + target,
                "-cp",
                System.getProperty("java.class.path"),
                "com.code_intelligence.jazzer.Jazzer",
                "--target_class=" + FuzzTarget.class.getName(),
                "--instrumentation_includes=dev.oneport.**",
                "--disabled_hooks=" + String.join(File.pathSeparator, UNWANTED_HOOKS),
                "-max_total_time=" + SECONDS,
                "-timeout=20",
                "-artifact_prefix=" + target.inputs() + "/",
                Files.createDirectories(work.resolve("corpus")).toString(),
                target.inputs().toString())
            .directory(work.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      assertThat(jazzer.waitFor()).as("Jazzer's exit code; see %s", log).isZero();
    } finally {
      jazzer.destroyForcibly();
    }
    String summary =
        Files.readAllLines(log, ISO_8859_1).stream()
            .filter(line -> line.startsWith("Done "))
            .findFirst()
            .orElseThrow();
    System.out.println(target + ": " + summary);
  }

  /** Templates hold regular expressions by design, and the other hook crashes on Netty's queues. */
  private static final List<String> UNWANTED_HOOKS =
      List.of(
          "com.code_intelligence.jazzer.sanitizers.RegexInjection",
          "com.code_intelligence.jazzer.sanitizers.UnsafeSanitizer");
}
