package dev.oneport.bvar;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class FootprintTest extends Fixture {
  @Test
  void recordingAllocatesNothing() {
    LatencyRecorder recorder = recorder("hot");
    Adder adder = new Adder();
    Average average = new Average();
    Maxer maxer = new Maxer();
    own(Window.of(maxer, 10, time));
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long allocated = 0;
    for (int round = 0; round < 2; round++) { // The first loads classes and makes the histogram.
      long before = threads.getCurrentThreadAllocatedBytes();
      for (long i = 0; i < 100_000; i++) {
        recorder.record(i * i);
        adder.add(i);
        average.record(i);
        maxer.record(i);
      }
      allocated = threads.getCurrentThreadAllocatedBytes() - before;
      time.advance(1);
    }
    assertThat(allocated).isLessThan(1_000);
  }

  @Test
  void aThousandIdleMethodsStaySmallEvenAfterUse() {
    long before = usedHeap();
    List<LatencyRecorder> recorders = new ArrayList<>();
    for (int i = 0; i < 1_000; i++) {
      String prefix = "rpc_server_8000_example_echo_service_method" + i;
      recorders.add(recorder(prefix));
      exposed(prefix + "_eps", PerSecond.of(exposed(prefix + "_error", new Adder()), 10, time));
      exposed(prefix + "_concurrency", Computed.ofLong(() -> 0));
    }
    time.advance(125);
    long neverCalled = usedHeap() - before;
    recorders.forEach(recorder -> recorder.record(100));
    time.advance(125);
    long calledOnce = usedHeap() - before;
    assertThat(neverCalled).isBetween(1_000_000L, 10_000_000L);
    assertThat(calledOnce).isLessThan(20_000_000);
  }

  private static long usedHeap() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
