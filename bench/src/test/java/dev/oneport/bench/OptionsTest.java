package dev.oneport.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OptionsTest {
  @Test
  void eachWorkloadRunsOnTheNamedServersThatCanServeIt() {
    Options options = Options.parse("--workloads", "g1m,mix", "--servers", "armeria,netty,vertx");
    assertThat(options.workloads).containsExactly(Workload.HALF, Workload.MIX, Workload.G1M);
    assertThat(options.contenders(Workload.MIX))
        .containsExactly(Contender.ARMERIA, Contender.VERTX);
    assertThat(options.contenders(Workload.G1M))
        .containsExactly(Contender.ARMERIA, Contender.NETTY);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--workloads H2 | No workload is named 'H2'; use [B1,",
        "--servers brpc | brpc needs --brpc",
        "--demo-jar missing.jar | --demo-jar names missing.jar",
        "--rounds 0 | --rounds must be at least 1, got 0",
        "--server-core 1 | must differ",
        "--servers vertx --workloads B1 | None of [vertx] serves any of [B1]",
        "H1 | Unexpected argument H1"
      })
  void badArgumentsSayWhatToChange(String arguments, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Options.parse(arguments.split(" ", -1)))
        .withMessageContaining(message);
  }
}
