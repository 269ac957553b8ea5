package dev.oneport.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.bench.load.Round;
import java.io.IOException;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class TargetsTest {
  private static final long SECOND = 1_000_000_000;

  private static Result h16(Contender server, double serverBusy, long... callsPerSecond) {
    Result result = new Result(Workload.H16, server);
    for (long calls : callsPerSecond) {
      result.add(
          new Round(SECOND, calls, (long) (serverBusy * SECOND), SECOND, new Histogram(3)), 0);
    }
    return result;
  }

  @Test
  void comparesTheMediansOfTheRounds() {
    List<Result> results =
        List.of(
            h16(Contender.ONEPORT, 1, 10, 90, 500),
            h16(Contender.ONEPORT_NB, 1, 105),
            h16(Contender.VERTX, 1, 99, 101));
    assertThat(Targets.judge(results))
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .contains("MISSED", "H16 oneport-nb / vertx", "1.05  target >= 1.10"),
            line ->
                assertThat(line).contains("met", "H16 oneport / vertx", "0.90  target >= 0.80"));
  }

  @Test
  void goesByCpuTimeWhenTheGeneratorWasTheLimit() {
    List<Result> results = List.of(h16(Contender.ONEPORT, 1, 100), h16(Contender.VERTX, 0.5, 100));
    assertThat(Targets.judge(results))
        .singleElement()
        .asString()
        .contains("MISSED", "0.50  target", "1.00 by calls/s");
  }

  @Test
  void aServerThatFailedLaterGetsNoFigureAndNoVerdict() {
    Result failed = h16(Contender.ONEPORT, 1, 1000);
    failed.attempt(
        () -> {
          throw new IOException("wrong reply body");
        });
    List<Result> results = List.of(failed, h16(Contender.VERTX, 1, 100));
    assertThat(Targets.judge(results)).isEmpty();
    assertThat(Table.of(Workload.H16, results))
        .contains("FAILED: wrong reply body")
        .doesNotContain("1,000");
  }
}
