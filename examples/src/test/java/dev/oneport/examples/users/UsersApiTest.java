package dev.oneport.examples.users;

import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.demo.DemoServer;
import dev.oneport.server.Server;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The users API, as the demo mounts it. */
class UsersApiTest {
  @AutoClose private final Server demo = DemoServer.start("--port", "0");
  private final HttpClient client = HttpClient.newHttpClient();

  private String send(String method, String path, String type, String body) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + demo.port() + path))
            .header("content-type", type)
            .method(method, HttpRequest.BodyPublishers.ofString(body))
            .build();
    HttpResponse<String> response = client.send(request, HttpResponse.BodyHandlers.ofString());
    return response.statusCode() + " " + response.body();
  }

  private String send(String method, String path, String json) throws Exception {
    return send(method, path, "application/json", json);
  }

  @Test
  void keepsAUserFromCreationToRemoval() throws Exception {
    assertThat(send("POST", "/users", "{\"name\":\"one\"}"))
        .isEqualTo("201 {\"id\":1,\"name\":\"one\",\"avatarBytes\":0}");
    assertThat(send("POST", "/users", "application/x-www-form-urlencoded", "name=two"))
        .startsWith("201 {\"id\":2");
    assertThat(send("POST", "/users", "{}")).startsWith("400").contains("name");
    assertThat(send("PUT", "/users/1", "{\"name\":\"uno\"}")).contains("uno");
    String upload =
        "--b\r\nContent-Disposition: form-data; name=image; filename=a\r\n\r\n12345\r\n--b--";
    assertThat(send("POST", "/users/1/avatar", "multipart/form-data; boundary=b", upload))
        .startsWith("200");
    assertThat(send("GET", "/users?prefix=u", ""))
        .isEqualTo("200 {\"users\":[{\"id\":1,\"name\":\"uno\",\"avatarBytes\":5}]}");
    assertThat(send("DELETE", "/users/1", "")).isEqualTo("204 ");
    assertThat(send("GET", "/users/1", "")).startsWith("404").contains("no user 1");
    assertThat(send("GET", "/users/99999999999", "")).startsWith("404");
  }
}
