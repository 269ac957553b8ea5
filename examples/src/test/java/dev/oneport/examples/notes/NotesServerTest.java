package dev.oneport.examples.notes;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.http.HttpOptions;
import dev.oneport.server.Server;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;

/** The notes example, through the JDK's client, which asks for an h2c upgrade. */
class NotesServerTest {
  private final HttpClient client = HttpClient.newHttpClient();

  private static Server start(HttpOptions options) {
    return Server.builder()
        .host("127.0.0.1")
        .port(0)
        .addService(NotesServer.service())
        .http(options)
        .start();
  }

  private HttpResponse<String> send(Server server, String method, String path, String body)
      throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path))
            .method(method, HttpRequest.BodyPublishers.ofString(body.replace('\'', '"')))
            .header("x-request-id", "r1")
            .build();
    return client.send(request, HttpResponse.BodyHandlers.ofString());
  }

  private String call(Server server, String method, String path, String body) throws Exception {
    HttpResponse<String> response = send(server, method, path, body);
    return response.statusCode() + " " + response.body().replace('"', '\'');
  }

  @Test
  void createsUpdatesListsAndDeletes() throws Exception {
    try (Server server = start(HttpOptions.DEFAULT)) {
      HttpResponse<String> created =
          send(server, "POST", "/v1/notes", "{'title':'Milk','text':'2 l','starCount':1}");
      assertThat(created.statusCode()).isEqualTo(201);
      String path = created.headers().firstValue("location").orElseThrow();
      String patched =
          "{'name':'notes/2','title':'Milk','text':'2 l','tags':['shop'],'starCount':0}";

      assertThat(call(server, "PATCH", path, "{'tags':['shop'],'starCount':0}"))
          .isEqualTo("200 " + patched);
      assertThat(call(server, "GET", "/v1/notes?tags=shop", ""))
          .isEqualTo("200 {'result':" + patched + "}\n");
      assertThat(call(server, "GET", path + ":export", "")).isEqualTo("200 2 l");
      assertThat(call(server, "DELETE", path, "")).isEqualTo("204 ");
      assertThat(call(server, "GET", path, ""))
          .isEqualTo("404 {'code':5,'message':'There is no such note'}");
    }
  }

  @Test
  void appliesItsOptions() throws Exception {
    try (Server server = start(NotesServer.options())) {
      assertThat(call(server, "GET", "/v1/notes/1/title", ""))
          .isEqualTo("200 {'code':200,'data':'Welcome','error':''}");
      assertThat(send(server, "GET", "/v2/notes/1", "").headers().allValues("x-request-id"))
          .containsExactly("r1");
      assertThat(call(server, "GET", "/favicon.ico", "")).isEqualTo("204 ");
    }
  }
}
