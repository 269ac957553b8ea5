package dev.oneport.server.rest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.oneport.server.Server;
import java.io.IOException;
import java.util.List;
import okhttp3.Headers;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/** OkHttp on one HTTP version. It adds no Content-Type, and neither asks for gzip nor undoes it. */
enum Http {
  HTTP1(Protocol.HTTP_1_1),
  H2C(Protocol.H2_PRIOR_KNOWLEDGE);

  /** A whole response. */
  record Reply(int status, String reason, Headers headers, ByteString body) {
    String text() {
      return body.toStringUtf8();
    }

    /** Returns the status and the text, with ' for ". */
    String summary() {
      return status + " " + text().replace('"', '\'');
    }

    String header(String name) {
      return headers.get(name);
    }
  }

  private final Protocol protocol;

  @SuppressWarnings("ImmutableEnumChecker") // Thread-safe, and shared for its connections.
  private final OkHttpClient client;

  Http(Protocol protocol) {
    this.protocol = protocol;
    client = new OkHttpClient.Builder().protocols(List.of(protocol)).followRedirects(false).build();
  }

  /** Closes a server without waiting for the clients' idle connections. */
  static void close(Server server) {
    for (Http http : values()) {
      http.client.connectionPool().evictAll();
    }
    server.close();
  }

  Reply get(Server server, String target, String... headers) throws IOException {
    return send(server, "GET", target, null, headers);
  }

  /** Posts text in which ' stands for ". */
  Reply post(Server server, String target, String body, String... headers) throws IOException {
    return send(server, "POST", target, body.replace('\'', '"').getBytes(UTF_8), headers);
  }

  /** {@code headers} are names and values in turn. */
  Reply send(Server server, String method, String target, byte[] body, String... headers)
      throws IOException {
    try (Response response = open(server, method, target, body, headers)) {
      return new Reply(
          response.code(),
          response.message(),
          response.headers(),
          ByteString.copyFrom(response.body().bytes()));
    }
  }

  Response open(Server server, String method, String target, byte[] body, String... headers)
      throws IOException {
    Request.Builder builder =
        new Request.Builder()
            .url("http://127.0.0.1:" + server.port() + target)
            .method(method, body == null ? null : RequestBody.create(body))
            .header("Accept-Encoding", "identity");
    for (int i = 0; i < headers.length; i += 2) {
      builder.header(headers[i], headers[i + 1]);
    }
    Request request = builder.build();
    assertThat(request.url().toString()).as("sent as written").endsWith(target);
    Response response = client.newCall(request).execute();
    assertThat(response.protocol()).isEqualTo(protocol);
    return response;
  }
}
