package dev.oneport.server.httpwire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.http.middleware.Cors;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** CORS, as a browser would see it. */
class CorsTest {
  private static final String APP = "https://app.example";
  private static final String ALLOW_ORIGIN = "access-control-allow-origin";

  @AutoClose
  private static final Servers STRICT =
      new Servers(
          builder ->
              builder
                  .authenticator(credentials -> credentials.data().isEmpty() ? null : "someone")
                  .middleware(
                      Cors.allowOrigins("HTTPS://App.Example:443", "http://localhost:3000")
                          .withMethods("put")
                          .withHeaders("Content-Type", "Authorization")
                          .withExposedHeaders("X-Bd-Error-Code")
                          .withMaxAge(Duration.ofHours(1))
                          .withCredentials()));

  private static Answer preflight(
      Servers servers, Wire wire, String origin, String method, String headers) throws IOException {
    return Answer.of(
        servers,
        wire,
        "OPTIONS /no/such/route",
        null,
        "origin",
        origin,
        "access-control-request-method",
        method,
        "access-control-request-headers",
        headers);
  }

  @OnEveryWire
  void aPreflightNeedsNoRouteAndNoCredentials(Wire wire) throws IOException {
    Answer answer = preflight(STRICT, wire, APP, "PUT", "authorization,content-type");
    assertThat(answer.status()).isEqualTo(204);
    assertThat(answer.header(ALLOW_ORIGIN)).isEqualTo(APP);
    assertThat(answer.header("access-control-allow-methods")).isEqualTo("PUT");
    assertThat(answer.header("access-control-allow-headers"))
        .isEqualTo("authorization,content-type");
    assertThat(answer.header("access-control-allow-credentials")).isEqualTo("true");
    assertThat(answer.header("access-control-max-age")).isEqualTo("3600");
    assertThat(answer.header("vary")).contains("Origin");
  }

  @ParameterizedTest
  @CsvSource({
    "https://app.example.evil.example, PUT, content-type",
    "http://app.example, PUT, content-type",
    "null, PUT, content-type",
    "https://app.example, DELETE, content-type",
    "https://app.example, PUT, 'content-type, x-other'"
  })
  void aPreflightForWhatIsNotAllowedGrantsNothing(String origin, String method, String headers)
      throws IOException {
    Answer answer = preflight(STRICT, Wire.HTTP1_EPOLL, origin, method, headers);
    assertThat(answer.status()).isEqualTo(403);
    assertThat(answer.headers().names()).noneMatch(name -> name.startsWith("access-control-"));
  }

  @OnEveryWire
  void errorsGainTheHeadersToo(Wire wire) throws IOException {
    List<Answer> answers =
        List.of(
            Answer.of(
                STRICT, wire, "POST " + Servers.ECHO, "{}", "origin", APP, "authorization", "x"),
            Answer.of(
                STRICT, wire, "POST " + Servers.ECHO, "{", "origin", APP, "authorization", "x"),
            Answer.of(STRICT, wire, "POST " + Servers.ECHO, "{}", "origin", APP),
            Answer.of(STRICT, wire, "OPTIONS /nowhere", null, "origin", APP, "authorization", "x"));
    assertThat(answers).extracting(Answer::status).containsExactly(200, 400, 401, 404);
    for (Answer answer : answers) {
      assertThat(answer.header(ALLOW_ORIGIN)).isEqualTo(APP);
      assertThat(answer.header("access-control-expose-headers")).isEqualTo("x-bd-error-code");
      assertThat(answer.headers().values("vary")).contains("Origin");
    }
  }

  @Test
  void anotherOriginGetsNoHeadersButVary() throws IOException {
    Answer answer =
        Answer.of(
            STRICT,
            Wire.HTTP1_EPOLL,
            "GET " + Servers.ECHO,
            null,
            "origin",
            "https://other.example");
    assertThat(answer.headers().names()).noneMatch(name -> name.startsWith("access-control-"));
    assertThat(answer.headers().values("vary")).contains("Origin");
  }

  @Test
  void leavesThePagesOfTheInternalPortClosedToOtherSites() throws Exception {
    try (Server server =
        Fixtures.server()
            .internalPort(0)
            .middleware(Cors.allowAnyOrigin())
            .addService(Fixtures.echoService().build())
            .start()) {
      for (String path : List.of("/status", "/Fixture/Echo")) {
        URI uri = URI.create("http://127.0.0.1:" + server.internalPort() + path);
        var response =
            HttpClient.newHttpClient()
                .send(
                    HttpRequest.newBuilder(uri).header("origin", APP).build(),
                    HttpResponse.BodyHandlers.discarding());
        assertThat(response.statusCode()).isEqualTo(200);
        assertThat(response.headers().firstValue(ALLOW_ORIGIN).isPresent())
            .as(path)
            .isEqualTo(!path.equals("/status"));
      }
    }
  }

  @Test
  void isOffByDefault() throws IOException {
    try (Servers plain = new Servers()) {
      Answer answer = preflight(plain, Wire.HTTP1_EPOLL, APP, "POST", "content-type");
      assertThat(answer.status()).isEqualTo(404);
      assertThat(answer.header(ALLOW_ORIGIN)).isNull();
    }
  }

  @Test
  void anyOriginNeverComesWithCredentials() throws IOException {
    try (Servers open = new Servers(builder -> builder.middleware(Cors.allowAnyOrigin()))) {
      Answer answer = preflight(open, Wire.HTTP1_EPOLL, APP, "DELETE", "x-anything");
      assertThat(answer.header(ALLOW_ORIGIN)).isEqualTo("*");
      assertThat(answer.header("access-control-allow-methods")).isEqualTo("DELETE");
      assertThat(answer.header("access-control-allow-credentials")).isNull();
    }
    assertThatThrownBy(() -> Cors.allowAnyOrigin().withCredentials())
        .hasMessageContaining("allowOrigins");
    for (String origin : List.of("*", "null", "https://*.example", APP + "/", "app.example")) {
      assertThatThrownBy(() -> Cors.allowOrigins(origin)).hasMessageContaining("scheme://host");
    }
  }
}
