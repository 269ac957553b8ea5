package dev.oneport.bvar;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;

class SamplerTest extends Fixture {
  @Test
  void oneDaemonThreadLivesOnlyWhileSomethingIsSampled() {
    Adder adder = own(new Adder());
    own(new Status<>("text")).expose("needs_no_history");
    assertThat(samplerThreads()).isEmpty();
    for (int round = 0; round < 20; round++) {
      adder.expose("sampled");
      LatencyRecorder recorder = own(new LatencyRecorder());
      PerSecond rate = own(PerSecond.of(adder));
      adder.close();
      recorder.close();
      assertThat(samplerThreads()).singleElement().matches(Thread::isDaemon);
      rate.close();
      assertThat(samplerThreads()).isEmpty();
    }
  }

  @Test
  void realTimeSamplesAndASupplierMayCloseTheLastVariable() throws Exception {
    CompletableFuture<Thread> sampledOn = new CompletableFuture<>();
    LongSupplier closesItself =
        () -> {
          named("once").close();
          sampledOn.complete(Thread.currentThread());
          return 1;
        };
    own(Computed.ofLong(closesItself)).expose("once");
    Thread sampler = sampledOn.get(30, SECONDS);
    sampler.join(30_000);
    assertThat(sampler.getName()).isEqualTo("bvar-sampler");
    assertThat(samplerThreads()).isEmpty();
  }

  @Test
  void aClosedFamilyStartsNoThreadForALateCaller() {
    Family<LatencyRecorder> family = Family.ofLatencies(LatencyRecorder::new, 5, "table");
    family.get("users").record(1);
    assertThat(samplerThreads()).hasSize(1);
    family.close();
    family.get("orders").record(1);
    assertThat(samplerThreads()).isEmpty();
  }

  @Test
  void realTimeCannotBeAdvanced() {
    assertThatThrownBy(() -> Sampler.shared().advance(1)).isInstanceOf(IllegalStateException.class);
  }

  private static List<Thread> samplerThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().equals("bvar-sampler"))
        .toList();
  }
}
