package dev.oneport.protocol.internal.call;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class TrafficRatesTest {
  private final Traffic traffic = new Traffic();
  private final TrafficRates rates = new TrafficRates(0);
  private long now;

  private void pass(int seconds, int callsPerSecond) {
    for (int i = 0; i < seconds * 4; i++) {
      traffic.count(callsPerSecond * 25L, callsPerSecond / 4, 0);
      now += 250;
      rates.sample(now, traffic);
    }
  }

  @Test
  void followsTheLastSecondAndMinute() {
    pass(5, 8);
    assertThat(rates.perSecond()).isEqualTo(new TrafficRates.Amounts(800, 8, 0, 0));
    assertThat(rates.perMinute().callsIn()).isEqualTo(40);

    pass(200, 8);
    assertThat(rates.perMinute()).isEqualTo(new TrafficRates.Amounts(48_000, 480, 0, 0));

    pass(1, 0);
    assertThat(rates.perSecond().callsIn()).isZero();
    pass(70, 0);
    assertThat(rates.perMinute().callsIn()).isZero();
  }
}
