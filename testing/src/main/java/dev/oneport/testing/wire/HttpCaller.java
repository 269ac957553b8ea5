package dev.oneport.testing.wire;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import okhttp3.Headers;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/** Posts protobuf bodies with OkHttp. Plain HTTP has no way to tell the server a timeout. */
final class HttpCaller implements Caller {
  private static final MediaType PROTO = MediaType.get("application/proto");
  private static final OkHttpClient SHARED =
      new OkHttpClient.Builder()
          .retryOnConnectionFailure(false)
          .readTimeout(Duration.ofSeconds(30))
          .writeTimeout(Duration.ofSeconds(30))
          .build();

  private final Target target;
  private final boolean http2;
  private final OkHttpClient client;

  HttpCaller(Target target, boolean http2) {
    this.target = target;
    this.http2 = http2;
    OkHttpClient.Builder builder = SHARED.newBuilder().connectionPool(new okhttp3.ConnectionPool());
    if (target.tls()) {
      builder.sslSocketFactory(
          TestCertificates.clientContext(target.clientCertificate()).getSocketFactory(),
          TestCertificates.trustManager());
    }
    if (!http2) {
      builder.protocols(List.of(Protocol.HTTP_1_1));
    } else if (!target.tls()) {
      builder.protocols(List.of(Protocol.H2_PRIOR_KNOWLEDGE));
    }
    client = builder.build();
  }

  @Override
  public Reply call(String method, ByteString request, int timeoutMillis) throws IOException {
    String origin = (target.tls() ? "https" : "http") + "://127.0.0.1:" + target.port();
    Request post =
        new Request.Builder()
            .url(origin + "/" + target.service() + "/" + method)
            .headers(Headers.of(target.headers()))
            .post(RequestBody.create(request.toByteArray(), PROTO))
            .build();
    try (Response response = client.newCall(post).execute()) {
      if (http2 && response.protocol() == Protocol.HTTP_1_1) {
        throw new AssertionError("ALPN did not choose HTTP/2");
      }
      return response.code() == 200
          ? Reply.success(response.body().bytes())
          : new Reply(response.code(), response.body().string(), ByteString.EMPTY);
    }
  }

  @Override
  public void close() {
    client.connectionPool().evictAll();
  }
}
