package dev.oneport.examples.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Builds the README's project in an empty folder, on what {@code make test-all} has installed. */
@Tag("system")
class OutsideProjectTest {
  @Test
  @Timeout(600)
  void aNewcomerNeedsOnlyTheReadme(@TempDir Path folder) throws Exception {
    Map<String, String> files =
        Map.of(
            "xml",
            "pom.xml",
            "proto",
            "src/main/proto/greeter.proto",
            "java",
            "src/main/java/HelloServer.java");
    for (CodeBlock block : CodeBlock.of(Project.ROOT.resolve("README.md"))) {
      if (files.containsKey(block.language())) {
        Path file = folder.resolve(files.get(block.language()));
        Files.createDirectories(file.getParent());
        Files.writeString(file, block.text(), StandardOpenOption.CREATE_NEW);
      }
    }
    Files.copy(
        Path.of("src/test/resources/newcomer/Tour.java.txt"),
        folder.resolve("src/main/java/Tour.java"));

    String maven = "mvn -B -q '-Dmaven.repo.local=" + System.getProperty("localRepository") + "' ";
    Shell build =
        Shell.run(
            folder,
            maven
                + "compile exec:exec -Dexec.executable=echo -Dexec.args=%classpath"
                + " -Dexec.outputFile=classpath");
    assertThat(build.status()).as(build.output()).isZero();
    assertThat(Files.readString(folder.resolve("classpath")))
        .contains("linux-x86_64", "linux-aarch_64")
        .doesNotContain(
            "/org/junit/",
            "assertj",
            "jmh",
            "okhttp",
            "/io/grpc/",
            "logback",
            "log4j",
            "oneport-testing");

    Shell tour = Shell.run(folder, "java -cp \"$(cat classpath)\" Tour");
    assertThat(tour.status()).as(tour.output()).isZero();
    assertThat(tour.output())
        .containsSubsequence(
            "filter saw http",
            "{\"text\":\"Hello, Ada\"}",
            "filter saw baidu_std",
            "Hello, Bo",
            "[hello.Greeter]",
            "@/v1/greet",
            "count: 2")
        .doesNotContain("WARN");
  }
}
