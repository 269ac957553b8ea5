package dev.oneport.examples.pages;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Callable;
import java.util.function.Predicate;

/** Waits for what another process will do in its own time. */
final class Patience {
  static final Duration LONGEST = Duration.ofSeconds(40);

  private Patience() {}

  /** Returns the first reading that passes, or fails with the last. */
  static String await(Callable<String> reading, Predicate<String> wanted) throws Exception {
    Instant end = Instant.now().plus(LONGEST);
    String last = reading.call();
    while (!wanted.test(last)) {
      assertThat(Instant.now()).as("Still reading: %s", last).isBefore(end);
      Thread.sleep(100);
      last = reading.call();
    }
    return last;
  }
}
