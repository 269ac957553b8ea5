package dev.oneport.examples.release;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Makes every change of the public API show in a diff. */
class PublicApiTest {
  private static final Path LISTING = Path.of("src/test/resources/api.txt");
  private static ApiListing api;

  @BeforeAll
  static void read() throws IOException {
    api = new ApiListing();
  }

  @Test
  void isTheOneListed() throws IOException {
    if (Boolean.getBoolean("oneport.updateApi")) {
      Files.write(LISTING, api.lines);
    }
    assertThat(api.lines)
        .as("After adding to the API, run this test with -Doneport.updateApi=true")
        .isEqualTo(Files.readAllLines(LISTING));
  }

  @Test
  void hasJavadocThroughout() {
    assertThat(api.undocumented).isEmpty();
  }

  @Test
  void showsNoInternalType() {
    assertThat(api.leaks).isEmpty();
  }
}
