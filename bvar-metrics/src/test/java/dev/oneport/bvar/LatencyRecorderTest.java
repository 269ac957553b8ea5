package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LatencyRecorderTest extends Fixture {
  @Test
  void exposesBrpcsVariables() {
    recorder("DbQueryLatency", LongStream.rangeClosed(1, 100).toArray());
    time.advance(2);
    assertThat(Variables.dump("").lines())
        .containsExactly(
            "db_query_count : 100",
            "db_query_latency : 51",
            "db_query_latency_80 : 80",
            "db_query_latency_90 : 90",
            "db_query_latency_99 : 99",
            "db_query_latency_999 : 100",
            "db_query_latency_9999 : 100",
            "db_query_max_latency : 100",
            "db_query_qps : 50");
    assertThat(named("db_query_latency_cdf").seriesJson().orElseThrow())
        .startsWith("{\"label\":\"cdf\",\"data\":[[10,10],[20,20],[30,30],")
        .endsWith("[98,98],[99,99],[100,100],[101,100]]}");
    Variable percentiles = named("db_query_latency_percentiles");
    assertThat(percentiles.describe()).isEqualTo("[80,90,99,100]");
    assertThat(percentiles.seriesJson().orElseThrow())
        .containsSubsequence("[{\"label\":\"80%\"", "[173,80]]},", "\"99.9%\"", "[173,100]]}]");
  }

  @Test
  void exposesAllOrNothing() {
    exposed("db_qps", new Adder());
    LatencyRecorder recorder = own(new LatencyRecorder(10, time));
    assertThat(recorder.expose("db")).isFalse();
    assertThat(Variables.list("")).containsOnlyKeys("db_qps");
    assertThatThrownBy(() -> recorder.expose("")).hasMessageContaining("must not be empty");
  }

  @Test
  void theWindowForgetsAndTheTotalsDoNot() {
    LatencyRecorder recorder = recorder("db", 5_000);
    assertThat(recorder.count()).isEqualTo(1);
    time.advance(5);
    recorder.record(20);
    time.advance(5);
    assertThat(recorder.percentile(1)).isEqualTo(5_000);
    time.advance(1);
    assertThat(List.of(recorder.percentile(1), recorder.maxLatency(), recorder.latency()))
        .containsOnly(20L);
    time.advance(200);
    assertThat(List.of(recorder.percentile(1), recorder.maxLatency(), recorder.latency()))
        .containsOnly(0L);
    assertThat(recorder.sumMicros()).isEqualTo(5_020);
    recorder.record(33);
    time.advance(1);
    assertThat(recorder.percentile(0.5)).as("after the histogram was dropped").isEqualTo(33);
  }

  @Test
  void percentilesAreWithinOnePercentOfTheTruth() {
    Random random = new Random(2);
    LatencyRecorder recorder = recorder("db");
    long[] all =
        LongStream.generate(() -> (long) Math.exp(random.nextDouble() * 21))
            .limit(10_000)
            .toArray();
    for (int i = 0; i < all.length; i++) {
      recorder.record(all[i]);
      time.advance(i % 1_000 == 999 ? 1 : 0);
    }
    Arrays.sort(all);
    for (int rank = 1; rank <= all.length; rank += 3) {
      long truth = all[rank - 1];
      assertThat(recorder.percentile(rank / 10_000.0)).isBetween(truth, truth + truth / 100);
    }
    assertThat(recorder.percentile(0)).isEqualTo(all[0]);
    assertThat(recorder.maxLatency()).isEqualTo(all[all.length - 1]);
  }

  @Test
  void bucketsAreExactAtEveryBoundAndPowerOfTwo() {
    long[] bounds = LatencyRecorder.bucketBoundsMicros();
    long[] values =
        LongStream.concat(Arrays.stream(bounds), LongStream.range(0, 50).map(bit -> 1L << bit))
            .flatMap(edge -> LongStream.of(edge - 1, edge, edge + 1))
            .toArray();
    long[] counts = recorder("db", values).cumulativeCounts();
    for (int i = 0; i < bounds.length; i++) {
      long bound = bounds[i];
      assertThat(counts[i]).isEqualTo(Arrays.stream(values).filter(v -> v <= bound).count());
    }
    assertThat(counts).hasSize(bounds.length + 1).endsWith(values.length);
  }

  @Test
  void takesAnyLatency() {
    LatencyRecorder recorder = recorder("db", Long.MIN_VALUE, Long.MAX_VALUE);
    time.advance(1);
    assertThat(recorder.percentile(0.5)).isZero();
    assertThat(recorder.percentile(1)).isEqualTo(Distribution.MAX_MICROS);
    assertThat(recorder.maxLatency()).isEqualTo(Long.MAX_VALUE);
    assertThatThrownBy(() -> recorder.percentile(99)).hasMessageContaining("from 0 to 1, got 99");
    assertThatThrownBy(() -> recorder.percentile(Double.NaN)).hasMessageContaining("got NaN");
  }

  @Test
  void drainingUnderConcurrentWritersLosesAndRepeatsNothing() {
    LiveHistogram live = new LiveHistogram();
    int each = 200_000;
    CompletableFuture<?>[] writers = new CompletableFuture<?>[4];
    for (int i = 0; i < writers.length; i++) {
      long micros = 10L + i;
      writers[i] =
          CompletableFuture.runAsync(
              () -> IntStream.range(0, each).forEach(n -> live.record(micros)),
              task -> new Thread(task).start());
    }
    List<Distribution> drained = new ArrayList<>();
    // Drains come far faster here than once a second, so keep the histogram from seeming quiet.
    int ownRecords = 0;
    for (boolean last = false; !last; ownRecords++) {
      last = CompletableFuture.allOf(writers).isDone();
      live.record(20);
      drained.add(live.drain());
    }
    Distribution all = Distribution.union(drained.toArray(new Distribution[0]));
    double total = 4.0 * each + ownRecords;
    for (int i = 1; i <= 4; i++) {
      assertThat(all.percentile((i * each - 0.5) / total)).isEqualTo(9 + i);
      assertThat(all.percentile((i * each + 0.5) / total)).isEqualTo(i < 4 ? 10 + i : 20);
    }
  }
}
