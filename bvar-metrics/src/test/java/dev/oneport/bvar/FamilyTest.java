package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class FamilyTest extends Fixture {
  @Test
  void valuesBeyondTheCapShareOneMember() {
    Family<Adder> hits = exposed("hits", Family.ofCounters(2, "user"));
    IntStream.range(0, 1_000).parallel().forEach(i -> hits.get("user" + i).increment());
    hits.get(Family.OVERFLOW).increment();
    assertThat(hits.size()).isEqualTo(2);
    assertThat(PrometheusWriter.brpcText("").lines())
        .hasSize(5)
        .contains("hits{user=\"__overflow__\"} 999");
  }

  @Test
  void removingAMemberClosesItAndFreesItsPlace() {
    Family<LatencyRecorder> family =
        own(Family.ofLatencies(() -> new LatencyRecorder(10, time), 1, "table"));
    LatencyRecorder removed = family.get("a");
    LatencyRecorder overflow = family.get("b");
    assertThat(family.get("a")).isSameAs(removed);
    assertThat(family.remove("a")).isTrue();
    assertThat(family.remove("a")).isFalse();
    assertThat(family.get("b")).isNotSameAs(overflow);
    removed.record(5);
    time.advance(1);
    assertThat(removed.qps()).isZero();
  }

  @Test
  void refusesBadLabels() {
    for (String name : List.of("", "1st", "a-b", "le", "quantile", "__name__", "a\n")) {
      assertThatThrownBy(() -> Family.ofCounters(1, name)).hasMessageContaining("cannot name");
    }
    assertThatThrownBy(() -> Family.ofCounters(1, "a", "a")).hasMessageContaining("must differ");
    assertThatThrownBy(() -> Family.ofCounters(0, "a")).hasMessageContaining("at least 1");
    assertThatThrownBy(() -> Family.ofCounters(1, "a", "b").get("x"))
        .hasMessage("expected one value for each of [a, b], got 1");
  }
}
