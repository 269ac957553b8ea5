package dev.oneport.examples.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Debian's promtool and prometheus read the demo's metrics. */
@Tag("system")
class PrometheusScrapeTest {
  private static Server first;
  private static Server second;

  @BeforeAll
  static void start() throws Exception {
    first = DemoServer.start("--port", "0");
    second = DemoServer.start("--port", "0");
    for (Server server : List.of(first, second, second)) {
      Commands.run("curl -sf 127.0.0.1:" + server.port() + "/EchoService/Echo");
    }
  }

  @AfterAll
  static void stop() {
    first.close();
    second.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"metrics", "brpc_metrics"})
  void promtoolHasNoComplaint(String page, @TempDir Path folder) throws Exception {
    Path text = folder.resolve(page);
    Commands.run("curl -sf -o " + text + " 127.0.0.1:" + first.port() + "/" + page);
    assertThat(Files.readString(text)).contains("rpc_server_method_latency_seconds_bucket{");
    assertThat(Commands.run("promtool check metrics < " + text)).isEmpty();
  }

  @Test
  void prometheusSumsTheHistogramsOfTwoServers(@TempDir Path folder) throws Exception {
    Files.writeString(
        folder.resolve("prometheus.yml"),
        """
        global: {scrape_interval: 1s}
        scrape_configs:
          - {job_name: labelled, static_configs: [{targets: ['127.0.0.1:%d']}]}
          - job_name: flat
            metrics_path: /brpc_metrics
            static_configs: [{targets: ['127.0.0.1:%d']}]
        """
            .formatted(first.port(), second.port()));
    Path log = folder.resolve("log");
    Process prometheus =
        new ProcessBuilder(
                "prometheus",
                "--config.file=prometheus.yml",
                "--storage.tsdb.path=data",
                "--web.listen-address=127.0.0.1:0")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      String started =
          Patience.await(() -> Files.readString(log), text -> text.contains("is ready"));
      Matcher address = Pattern.compile("Listening on\" address=(\\S+)").matcher(started);
      assertThat(address.find()).as(started).isTrue();
      String ask = "promtool query instant http://" + address.group(1) + " ";
      String buckets =
          "sum by (le) (rpc_server_method_latency_seconds_bucket"
              + "{service=\"example.EchoService\",method=\"Echo\"";
      Patience.await(
          () -> Commands.run(ask + "'" + buckets + ",le=\"+Inf\"})'"),
          sum -> sum.contains("=> 3 @"));
      assertThat(Commands.run(ask + "'histogram_quantile(0.5, " + buckets + "})) > bool 0'"))
          .contains("=> 1 @");
      assertThat(
              Commands.run(
                  ask + "rpc_server_" + second.port() + "_example_echo_service_echo_count"))
          .contains("=> 2 @");
    } finally {
      prometheus.destroy();
      prometheus.waitFor();
    }
  }
}
