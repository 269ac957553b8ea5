package dev.oneport.bvar;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.OutputStream;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class PrometheusTest extends Fixture {
  private static final String AWKWARD = "a\"b\\c\nd} 1 # é😀";

  @Test
  void theFlatFormMakesSummariesOfServerMethods() {
    recorder("rpc_server_80_echo", 10, 30);
    exposed("rpc_server_80_connection_count", new Adder()).add(2);
    exposed("text", new Status<>("left out"));
    exposed("5xx", new Adder());
    time.advance(1);
    assertThat(PrometheusWriter.brpcText(""))
        .isEqualTo(
            """
            # HELP _5xx _5xx
            # TYPE _5xx gauge
            _5xx 0
            # HELP rpc_server_80_connection_count rpc_server_80_connection_count
            # TYPE rpc_server_80_connection_count untyped
            rpc_server_80_connection_count 2
            # HELP rpc_server_80_echo rpc_server_80_echo
            # TYPE rpc_server_80_echo summary
            rpc_server_80_echo{quantile="0.8"} 30
            rpc_server_80_echo{quantile="0.9"} 30
            rpc_server_80_echo{quantile="0.99"} 30
            rpc_server_80_echo{quantile="0.999"} 30
            rpc_server_80_echo{quantile="0.9999"} 30
            rpc_server_80_echo{quantile="1"} 30
            rpc_server_80_echo_sum 40
            rpc_server_80_echo_count 2
            # HELP rpc_server_80_echo_latency rpc_server_80_echo_latency
            # TYPE rpc_server_80_echo_latency gauge
            rpc_server_80_echo_latency 20
            # HELP rpc_server_80_echo_qps rpc_server_80_echo_qps
            # TYPE rpc_server_80_echo_qps gauge
            rpc_server_80_echo_qps 2
            """);
  }

  @Test
  void clashingNamesFallBackToGaugesAndLoseNothing() {
    exposeAwkwardVariables();
    List<String> lines = PrometheusWriter.brpcText("").lines().toList();
    assertThat(lines)
        .doesNotHaveDuplicates()
        .contains(
            "rpc_server_get_count 1",
            "rpc_server_get_count_count 2",
            "rpc_server_get_sum_count 3",
            "rpc_server_get_sum_max_latency 9",
            "db_latency{table=\"t\"} 100",
            "db_latency{table=\"t\",quantile=\"0.99\"} 100",
            "db_count{table=\"t\"} 1",
            "hits{path=\"a\\\"b\\\\c\\nd} 1 # é😀\"} 1");
  }

  @Test
  void theWriterGroupsSamplesByMetric() {
    String text =
        new PrometheusWriter()
            .counter("calls_total", "Calls,\nall.", 1, "method", "A")
            .gauge("load", "Load.", 0.5)
            .counter("calls_total", "Calls,\nall.", 2, "method", "B")
            .text();
    assertThat(text)
        .isEqualTo(
            """
            # HELP calls_total Calls,\\nall.
            # TYPE calls_total counter
            calls_total{method="A"} 1
            calls_total{method="B"} 2
            # HELP load Load.
            # TYPE load gauge
            load 0.5
            """);
  }

  @Test
  void histogramsAreCumulativeAndInSeconds() {
    LatencyRecorder recorder = recorder("echo", 25, 26, 61_000_000);
    String text = new PrometheusWriter().histogram("t_seconds", "T.", recorder, "m", "A").text();
    assertThat(text.lines())
        .containsSubsequence(
            "# TYPE t_seconds histogram",
            "t_seconds_bucket{m=\"A\",le=\"0.000025\"} 1",
            "t_seconds_bucket{m=\"A\",le=\"0.00005\"} 2",
            "t_seconds_bucket{m=\"A\",le=\"60\"} 2",
            "t_seconds_bucket{m=\"A\",le=\"+Inf\"} 3",
            "t_seconds_sum{m=\"A\"} 61.000051",
            "t_seconds_count{m=\"A\"} 3");
  }

  @Test
  void theLabelledFormTakesTheChosenVariables() {
    exposeAwkwardVariables();
    assertThat(labelledPage())
        .contains(
            "\nclient_latency_seconds_count 1\n",
            "\ndb_latency_seconds_count{table=\"t\"} 1\n",
            "# TYPE hits_total counter\n",
            "\ndepth{queue=\"q\"} -1\n",
            "# TYPE jvm_gc_seconds_total counter\n")
        .doesNotContain("rpc_server_get", "client_qps", "process_cmdline");
  }

  @Test
  void theWriterRefusesWhatWouldSpoilThePage() {
    PrometheusWriter writer = new PrometheusWriter().histogram("t", "", recorder("echo"));
    assertThatThrownBy(() -> writer.gauge("t", "", 1)).hasMessageContaining("clashes");
    assertThatThrownBy(() -> writer.gauge("t_sum", "", 1)).hasMessageContaining("clashes");
    assertThatThrownBy(() -> writer.gauge("a b", "", 1)).hasMessageContaining("cannot name");
    assertThatThrownBy(() -> writer.gauge("g", "", 1, "k")).hasMessage("label k has no value");
    writer.gauge("g", "", 1, "k", "v");
    assertThatThrownBy(() -> writer.gauge("g", "", 2, "k", "v"))
        .hasMessage("g{k=\"v\"} is already on the page");
  }

  @Test
  @Tag("system")
  void promtoolParsesTheFlatFormAndFindsNoFaultInTheLabelled() throws Exception {
    exposeAwkwardVariables();
    assertThat(promtool("a 1\n# TYPE a gauge\n")).as("a bad page is noticed").startsWith("exit 1");
    assertThat(promtool(labelledPage())).isEqualTo("exit 0\n");
    // Status 3 is advice on style, which brpc's names such as X_count cannot follow.
    assertThat(promtool(PrometheusWriter.brpcText("")))
        .startsWith("exit 3")
        .doesNotContain("error");
  }

  private void exposeAwkwardVariables() {
    own(ProcessVariables.expose());
    recorder("rpc_server.Get", 9);
    recorder("rpc_server.GetCount", 9, 9);
    recorder("rpc_server.GetSum", 9, 9, 9);
    recorder("client", 5);
    exposed("5xx", Computed.ofDouble(() -> Double.NEGATIVE_INFINITY));
    exposed("hits", Family.ofCounters(5, "path")).get(AWKWARD).increment();
    exposed("depth", Family.ofGauges(Adder::new, 5, "queue")).get("q").decrement();
    exposed("latency", Family.ofCounters(5, "unused"));
    exposed("db_latency", Family.ofLatencies(() -> new LatencyRecorder(10, time), 5, "table"))
        .get("t")
        .record(100);
    time.advance(1);
  }

  private String labelledPage() {
    LatencyRecorder method = own(new LatencyRecorder(10, time));
    return new PrometheusWriter()
        .histogram("rpc_seconds", AWKWARD, method, "service", AWKWARD, "method", "Get")
        .variables(name -> !name.startsWith("rpc_server"))
        .text();
  }

  private static String promtool(String page) throws Exception {
    Process process =
        new ProcessBuilder("promtool", "check", "metrics").redirectErrorStream(true).start();
    try (OutputStream input = process.getOutputStream()) {
      input.write(page.getBytes(UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    return "exit " + process.waitFor() + "\n" + output;
  }
}
