package dev.oneport.protocol.internal.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.ConcurrencyLimit;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Drives limiters through a queue of simulated time, so nothing depends on this machine. */
class LimiterTest {
  private static final long MILLI = 1_000_000;

  /** A service with some slots, each of which takes a fixed time for a call. */
  private static final class Simulation {
    private record Call(long start, long end) {}

    private final Limiter limiter;
    private final PriorityQueue<Long> slotsFreeAt = new PriorityQueue<>();
    private final PriorityQueue<Call> running =
        new PriorityQueue<>(Comparator.comparingLong(Call::end));
    private final Random random = new Random(1);
    private long now = 1;

    Simulation(Limiter limiter, int slots) {
      this.limiter = limiter;
      slotsFreeAt.addAll(Collections.nCopies(slots, 0L));
    }

    /** Returns the share of capacity that was answered within five times the service time. */
    double goodput(double load, long serviceNanos, int seconds) {
      double gapAtCapacity = (double) serviceNanos / slotsFreeAt.size();
      long span = seconds * 1000L * MILLI;
      int good = 0;
      for (long end = now + span;
          now < end;
          now += (long) (-Math.log(1 - random.nextDouble()) * gapAtCapacity / load)) {
        while (!running.isEmpty() && running.peek().end() <= now) {
          Call call = running.remove();
          long latency = call.end() - call.start();
          good += latency <= 5 * serviceNanos ? 1 : 0;
          if (limiter != null) {
            limiter.sample(call.end(), latency, true);
            limiter.release();
          }
        }
        if (limiter == null || limiter.tryAcquire()) {
          long done = Math.max(now, slotsFreeAt.remove()) + serviceNanos;
          slotsFreeAt.add(done);
          running.add(new Call(now, done));
        }
      }
      return good * gapAtCapacity / span;
    }
  }

  @Test
  void theAdaptiveLimitAdmitsBatchesOfQuickCalls() {
    Limiter limiter = new Limiter(0, new AdaptiveLimit(1));
    int admitted = 0;
    for (long now = 0; now < 5000 * MILLI; now += 10 * MILLI) {
      admitted = 0;
      while (admitted < 32 && limiter.tryAcquire()) {
        admitted++;
      }
      for (int i = 0; i < admitted; i++) {
        limiter.sample(now, MILLI / 5, true);
        limiter.release();
      }
    }
    assertThat(admitted).isEqualTo(32);
  }

  private static Simulation adaptive(int slots) {
    return new Simulation(new Limiter(0, new AdaptiveLimit(1)), slots);
  }

  @Test
  void aFixedLimitAdmitsExactlyThatMany() {
    Limiter limiter = Limiter.of(ConcurrencyLimit.of(2));
    assertThat(List.of(limiter.tryAcquire(), limiter.tryAcquire(), limiter.tryAcquire()))
        .containsExactly(true, true, false);
    limiter.release();
    assertThat(List.of(limiter.tryAcquire(), limiter.tryAcquire())).containsExactly(true, false);
  }

  @Test
  void goodputCollapsesWithoutALimitAndHoldsWithOne() {
    assertThat(new Simulation(Limiter.of(ConcurrencyLimit.NONE), 8).goodput(3, 10 * MILLI, 10))
        .isLessThan(0.05);
    assertThat(new Simulation(Limiter.of(ConcurrencyLimit.of(16)), 8).goodput(3, 10 * MILLI, 10))
        .isGreaterThan(0.95);
  }

  @ParameterizedTest
  @CsvSource({"8,10", "4,5", "200,100", "64,1000", "4,100"})
  void theAdaptiveLimitHoldsGoodputAtThreeTimesCapacity(int slots, int millis) {
    Simulation simulation = adaptive(slots);
    simulation.goodput(0.5, millis * MILLI, 30);
    simulation.goodput(3, millis * MILLI, 30);
    assertThat(simulation.goodput(3, millis * MILLI, 120)).isGreaterThan(0.8);
  }

  @ParameterizedTest
  @CsvSource({"8,10", "200,100", "64,1000", "4,100"})
  void theAdaptiveLimitRefusesLittleBelowCapacity(int slots, int millis) {
    Simulation simulation = adaptive(slots);
    simulation.goodput(0.5, millis * MILLI, 30);
    assertThat(simulation.goodput(0.5, millis * MILLI, 120)).isGreaterThan(0.5 * 0.97);
  }

  @Test
  void theAdaptiveLimitFollowsAServiceThatHasBecomeSlower() {
    Simulation simulation = adaptive(32);
    simulation.goodput(3, 10 * MILLI, 5);
    simulation.goodput(3, 50 * MILLI, 60);
    assertThat(simulation.goodput(3, 50 * MILLI, 30)).isGreaterThan(0.8);
  }

  @Test
  void theAdaptiveLimitRecoversFromStartingUnderOverload() {
    Simulation simulation = adaptive(4);
    simulation.goodput(3, 10 * MILLI, 10);
    assertThat(simulation.goodput(3, 10 * MILLI, 20)).isGreaterThan(0.8);
  }
}
