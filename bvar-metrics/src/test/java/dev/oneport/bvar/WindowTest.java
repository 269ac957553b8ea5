package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import org.junit.jupiter.api.Test;

class WindowTest extends Fixture {
  @Test
  void sumsOnlyTheLastWholeSeconds() {
    Adder adder = new Adder();
    adder.add(1000);
    Window window = own(Window.of(adder, 3, time));
    adder.add(5);
    assertThat(window.value()).isZero();
    time.advance(1);
    adder.add(7);
    assertThat(window.value()).isEqualTo(5);
    time.advance(2);
    assertThat(window.value()).isEqualTo(12);
    time.advance(1);
    assertThat(window.value()).isEqualTo(7);
    time.advance(1);
    assertThat(window.value()).isZero();
  }

  @Test
  void aRateDividesByTheTimeReallySpanned() {
    time.advance(100);
    Adder adder = new Adder();
    PerSecond rate = own(PerSecond.of(adder, 10, time));
    adder.add(30);
    time.advance(2);
    assertThat(rate.value()).isEqualTo(15);
    time.advance(8);
    assertThat(rate.value()).isEqualTo(3);
    rate.close();
    time.advance(5);
    assertThat(rate.value()).as("no longer sampled").isEqualTo(3);
  }

  @Test
  void aMeanWeighsEveryValueAlike() {
    Average average = new Average();
    average.record(1000);
    Window window = own(Window.of(average, 2, time));
    average.record(10);
    time.advance(1);
    average.record(1);
    average.record(1);
    time.advance(1);
    assertThat(window.value()).isEqualTo(4);
    assertThat(average.value()).isEqualTo(253);
    time.advance(2);
    assertThat(window.value()).isZero();
  }

  @Test
  void windowsOnOneExtremeDisturbNeitherItNorEachOther() {
    Maxer maxer = new Maxer();
    Miner miner = new Miner();
    Window shortMax = own(Window.of(maxer, 1, time));
    Window longMax = own(Window.of(maxer, 3, time));
    Window min = own(Window.of(miner, 2, time));
    maxer.record(9);
    miner.record(4);
    time.advance(1);
    maxer.record(-2);
    time.advance(1);
    assertThat(List.of(shortMax.value(), longMax.value(), min.value()))
        .containsExactly(-2.0, 9.0, 4.0);
    time.advance(3);
    assertThat(List.of(shortMax.value(), longMax.value(), min.value())).containsOnly(0.0);
    assertThat(List.of(maxer.value(), miner.value())).containsExactly(9L, 4L);
  }

  @Test
  void refusesWhatCannotBeAWindow() {
    assertThatThrownBy(() -> PerSecond.of(new Adder(), 3601))
        .hasMessage("a window must span 1 to 3600 seconds, got 3601");
    assertThatThrownBy(() -> new LatencyRecorder(61, time)).hasMessageContaining("1 to 60 seconds");
    assertThatThrownBy(() -> Window.of(new Adder(), 0)).hasMessageEndingWith("got 0");
    assertThatThrownBy(() -> Window.of(new Status<>(1))).hasMessageEndingWith("got Status");
  }
}
