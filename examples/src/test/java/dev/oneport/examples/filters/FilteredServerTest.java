package dev.oneport.examples.filters;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FilteredServerTest {
  private static final Path FILE = Path.of("filters.yaml");

  private static HttpResponse<String> greet(Server server, String header) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + "/v1/greet"))
            .header(header, "blue")
            .POST(HttpRequest.BodyPublishers.ofString("{\"name\":\"Ada\"}"))
            .build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString());
  }

  @Test
  void timesServedAndRefusedCalls() throws Exception {
    try (Server server = FilteredServer.builder(FILE).port(0).start()) {
      HttpResponse<String> served = greet(server, "tenant");
      HttpResponse<String> refused = greet(server, "other");
      assertThat(served.body()).contains("Hello, Ada");
      assertThat(refused.statusCode()).isEqualTo(403);
      for (HttpResponse<String> reply : List.of(served, refused)) {
        assertThat(reply.headers().firstValue("server-timing").orElseThrow())
            .matches("app;dur=\\d+");
      }
    }
  }

  @Test
  void theManualShowsThatFile() throws IOException {
    assertThat(Files.readString(Path.of("../docs/filters.md"))).contains(Files.readString(FILE));
  }

  @Test
  void theDemosOptionsBeatItsFile(@TempDir Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("a.yaml"), "server: {port: 1, filter: [timing]}");
    try (Server server = DemoServer.start("--port", "0", "--config", file.toString())) {
      assertThat(server.port()).isNotEqualTo(1);
      assertThat(server.address().getAddress().isLoopbackAddress()).isTrue();
      assertThat(greet(server, "any").headers().firstValue("server-timing")).isPresent();
    }
  }
}
