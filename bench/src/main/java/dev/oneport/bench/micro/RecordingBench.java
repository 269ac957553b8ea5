package dev.oneport.bench.micro;

import dev.oneport.bvar.LatencyRecorder;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Recorder;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;

/** Recording a call: its count, the sum of latencies, and their distribution. */
public class RecordingBench extends MicroBench {
  private final LatencyRecorder bvar = new LatencyRecorder();
  private final Recorder recorder = new Recorder(TimeUnit.HOURS.toMicros(1), 2);
  private final LongAdder count = new LongAdder();
  private final LongAdder sum = new LongAdder();

  /** A thread's made-up latencies, from 20 to 275 microseconds. */
  @State(Scope.Thread)
  public static class Latencies {
    private int seed = ThreadLocalRandom.current().nextInt();

    long next() {
      seed = seed * 1_664_525 + 1_013_904_223;
      return 20L + (seed >>> 24);
    }
  }

  @Benchmark
  public void bvarOneThread(Latencies latencies) {
    bvar.record(latencies.next());
  }

  @Benchmark
  @Threads(2)
  public void bvarTwoThreads(Latencies latencies) {
    bvarOneThread(latencies);
  }

  @Benchmark
  public void hdrOneThread(Latencies latencies) {
    long micros = latencies.next();
    recorder.recordValue(micros);
    count.increment();
    sum.add(micros);
  }

  @Benchmark
  @Threads(2)
  public void hdrTwoThreads(Latencies latencies) {
    hdrOneThread(latencies);
  }
}
