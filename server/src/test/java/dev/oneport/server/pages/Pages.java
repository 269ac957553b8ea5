package dev.oneport.server.pages;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import com.google.protobuf.Struct;
import com.google.protobuf.util.JsonFormat;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.Response;

/** Asks a server on loopback for its pages, as curl unless told otherwise. */
record Pages(int port) {
  static final String BROWSER = "Mozilla/5.0 (X11; Linux x86_64)";

  private static final OkHttpClient HTTP1 =
      new OkHttpClient.Builder().readTimeout(Duration.ofSeconds(60)).build();
  private static final OkHttpClient HTTP2 =
      HTTP1.newBuilder().protocols(List.of(Protocol.H2_PRIOR_KNOWLEDGE)).build();

  record Answer(int status, okhttp3.Headers headers, ByteString bytes) {
    String body() {
      return bytes.toStringUtf8();
    }
  }

  Answer get(String path, String... headers) throws IOException {
    return send(HTTP1, path, headers);
  }

  Answer getOverHttp2(String path, String... headers) throws IOException {
    return send(HTTP2, path, headers);
  }

  /** Returns the body of an answer that must be a 200. */
  String text(String path, String... headers) throws IOException {
    Answer answer = get(path, headers);
    assertThat(answer.status()).as("%s: %s", path, answer.body()).isEqualTo(200);
    return answer.body();
  }

  String html(String path) throws IOException {
    return text(path, "User-Agent", BROWSER);
  }

  Struct json(String path) throws IOException {
    Struct.Builder parsed = Struct.newBuilder();
    JsonFormat.parser().merge(text(path, "Accept", "application/json"), parsed);
    return parsed.build();
  }

  /** Returns the objects of one of a page's arrays. */
  List<Struct> rows(String path, String table) throws IOException {
    return json(path).getFieldsOrThrow(table).getListValue().getValuesList().stream()
        .map(row -> row.getStructValue())
        .toList();
  }

  static String string(Struct object, String key) {
    return object.getFieldsOrThrow(key).getStringValue();
  }

  static double number(Struct object, String key) {
    return object.getFieldsOrThrow(key).getNumberValue();
  }

  private Answer send(OkHttpClient client, String path, String... headers) throws IOException {
    Request.Builder request =
        new Request.Builder().url("http://127.0.0.1:" + port + path).header("User-Agent", "curl/8");
    for (int i = 0; i < headers.length; i += 2) {
      request.header(headers[i], headers[i + 1]);
    }
    try (Response response = client.newCall(request.build()).execute()) {
      return new Answer(
          response.code(), response.headers(), ByteString.copyFrom(response.body().bytes()));
    }
  }
}
