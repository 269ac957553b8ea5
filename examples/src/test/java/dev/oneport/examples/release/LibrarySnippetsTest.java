package dev.oneport.examples.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.bvar.Adder;
import dev.oneport.bvar.Family;
import dev.oneport.bvar.Flag;
import dev.oneport.bvar.LatencyRecorder;
import dev.oneport.bvar.PerSecond;
import dev.oneport.bvar.PrometheusWriter;
import dev.oneport.bvar.Sampler;
import dev.oneport.bvar.Variables;
import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonStyle;
import org.junit.jupiter.api.Test;

/** Runs the code on the manual's pages about JSON and the metrics library. */
class LibrarySnippetsTest {
  static final Flag<Integer> BATCH = Flag.ofInt("batch_size", 64, "Rows written together", 1, 4096);

  @Test
  void json() {
    JsonCodec codec = JsonCodec.builder().style(JsonStyle.BRPC.withDefaults(true)).build();
    EchoRequest request = codec.read("{\"message\":\"hi\"}", EchoRequest.getDefaultInstance());
    String json = codec.toJson(request);
    assertThat(json).isEqualTo("{\"message\":\"hi\"}");
  }

  @Test
  void variables() {
    Adder misses = new Adder();
    misses.expose("cache_miss");
    PerSecond missRate = PerSecond.of(misses);
    missRate.expose("cache_miss_second");
    LatencyRecorder queries = new LatencyRecorder();
    queries.expose("db_query");

    misses.increment(); // From any thread.
    queries.record(420); // Microseconds.

    String lines = Variables.dump("cache_*;db_query_latency_99");
    try (misses;
        missRate;
        queries) {
      assertThat(lines)
          .contains("cache_miss : 1", "cache_miss_second : ", "db_query_latency_99 : ");
    }
  }

  @Test
  void familiesAndPrometheusText() {
    Family<Adder> logins = Family.ofCounters(1000, "country", "result");
    logins.expose("logins");
    logins.get("NZ", "ok").increment();
    try (logins;
        Adder failures = new Adder();
        LatencyRecorder jobLatency = new LatencyRecorder()) {
      String page =
          new PrometheusWriter()
              .counter("jobs_failed_total", "Jobs that failed.", failures.number(), "queue", "mail")
              .histogram("job_seconds", "Time to run a job.", jobLatency, "queue", "mail")
              .variables(name -> true) // A recorder X becomes X_latency_seconds.
              .text();
      assertThat(page)
          .contains("jobs_failed_total{queue=\"mail\"} 0", "{country=\"NZ\",result=\"ok\"} 1");
    }
  }

  @Test
  void flagsAndManualTime() {
    assertThatThrownBy(() -> BATCH.setFromText("0")).hasMessageContaining("4096");
    Sampler time = Sampler.manual();
    LatencyRecorder recorder = new LatencyRecorder(10, time);
    recorder.record(100);
    time.advance(2); // Now recorder.qps() is 0.5.
    assertThat(recorder.qps()).isEqualTo(0.5);
  }
}
