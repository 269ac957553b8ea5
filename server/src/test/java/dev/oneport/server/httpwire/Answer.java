package dev.oneport.server.httpwire;

import java.io.IOException;
import okhttp3.Headers;
import okhttp3.Request;
import okhttp3.Response;

/** A response that has been read to its end. */
record Answer(int status, Headers headers, String body) {
  /** Sends a request such as {@code "GET /path"}, with header names and values in turn. */
  static Answer of(Servers servers, Wire wire, String line, String body, String... headers)
      throws IOException {
    String[] words = line.split(" ", 2);
    Request.Builder request =
        servers
            .request(wire, words[1])
            .headers(Headers.of(headers))
            .method(words[0], body == null ? null : Bodies.of(body));
    try (Response response = servers.call(wire, request).execute()) {
      return new Answer(response.code(), response.headers(), response.body().string());
    }
  }

  String header(String name) {
    return headers.get(name);
  }
}
