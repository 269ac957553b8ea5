package dev.oneport.examples.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Replays the fuzzer's seeds, and every input that it has found a fault with. */
class FuzzInputsTest {
  @ParameterizedTest
  @EnumSource
  void keptInputsPass(FuzzTarget target) throws IOException {
    try (Stream<Path> files = Files.list(target.inputs())) {
      assertThat(files)
          .isNotEmpty()
          .allSatisfy(
              file ->
                  assertThatCode(() -> target.run(Files.readAllBytes(file)))
                      .doesNotThrowAnyException());
    }
  }
}
