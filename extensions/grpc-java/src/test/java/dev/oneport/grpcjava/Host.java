package dev.oneport.grpcjava;

import dev.oneport.grpcjava.proto.Note;
import dev.oneport.grpcjava.proto.NotesGrpc;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;

/** A running server, and stock clients for it. */
final class Host implements AutoCloseable {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  final Server server;
  final ManagedChannel channel;

  Host(RpcService service) {
    this(Server.builder().addService(service));
  }

  Host(Server.Builder builder) {
    server = builder.host("127.0.0.1").port(0).start();
    channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1", server.port(), InsecureChannelCredentials.create())
            .build();
  }

  static Note note(String text) {
    return Note.newBuilder().setText(text).build();
  }

  static BaiduFrame frame(String method, String text) {
    return BaiduFrame.request("hosted.Notes", method, 1, note(text).toByteString());
  }

  NotesGrpc.NotesBlockingStub stub() {
    return NotesGrpc.newBlockingStub(channel);
  }

  NotesGrpc.NotesBlockingV2Stub streams() {
    return NotesGrpc.newBlockingV2Stub(channel);
  }

  BaiduFrame baidu(BaiduFrame request) throws IOException {
    try (BaiduClient client = new BaiduClient(server.port())) {
      return client.call(request);
    }
  }

  /** Posts the body, or gets if there is none. */
  HttpResponse<String> http(String path, String body, String... headers) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path));
    if (headers.length > 0) {
      request.headers(headers);
    }
    if (body != null) {
      request.POST(HttpRequest.BodyPublishers.ofString(body));
    }
    return HTTP.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  @Override
  public void close() {
    channel.shutdownNow();
    server.close();
  }
}
