package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;

class HistoryTest extends Fixture {
  @Test
  void holdsMeansByDayHourAndMinuteThenSeconds() {
    AtomicLong second = new AtomicLong();
    Computed counting = exposed("counting", Computed.ofLong(second::incrementAndGet));
    int now = 31 * 86_400 + 2 * 3_600 + 3 * 60 + 4;
    time.advance(now);

    List<Double> expected = new ArrayList<>();
    for (int[] level : new int[][] {{30, 86_400}, {24, 3_600}, {60, 60}, {60, 1}}) {
      int span = level[1];
      for (int period = now / span - level[0]; period < now / span; period++) {
        expected.add(period * span + (span + 1) / 2.0);
      }
    }
    assertThat(counting.history())
        .hasSize(174)
        .containsExactly(expected.stream().mapToDouble(d -> d).toArray(), Offset.offset(1e-3));
  }

  @Test
  void keepsAConstantStartWhenTheValueFirstChanges() {
    Status<Integer> status = exposed("level", new Status<>(5));
    time.advance(2);
    assertThat(status.history()).endsWith(0, 5, 5);
    status.set(6);
    time.advance(1);
    assertThat(status.history()).endsWith(0, 5, 5, 6);
    assertThat(status.seriesJson().orElseThrow())
        .startsWith("{\"label\":\"trend\",\"data\":[[0,0],[1,0],")
        .endsWith("[170,0],[171,5],[172,5],[173,6]]}");
  }

  @Test
  void aPeakSurvivesIntoTheMinutes() {
    recorder("peaky", 900);
    time.advance(60);
    assertThat(named("peaky_max_latency").history()[113]).isEqualTo(900);
    assertThat(named("peaky_latency").history()[113]).isCloseTo(150, Offset.offset(1e-6));
  }

  @Test
  void onlyExposedNumbersHaveOne() {
    assertThat(new Adder().history()).isEmpty();
    assertThat(exposed("text", new Status<>("up")).seriesJson()).isEmpty();
  }
}
