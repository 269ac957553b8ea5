package dev.oneport.server.filter;

import static dev.oneport.server.fixture.Fixtures.text;

import com.google.protobuf.util.JsonFormat;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import okhttp3.MediaType;
import okhttp3.OkHttpClient;
import okhttp3.Protocol;
import okhttp3.Request;
import okhttp3.RequestBody;
import okhttp3.Response;

/** Calls the Fixture service with stock clients. A failure comes back as "error: " and its text. */
final class Caller implements AutoCloseable {
  private static final OkHttpClient HTTP_1 = new OkHttpClient();
  private static final OkHttpClient H2C =
      HTTP_1.newBuilder().protocols(List.of(Protocol.H2_PRIOR_KNOWLEDGE)).build();

  private final Server server;
  private final ManagedChannel channel;

  Caller(Server.Builder builder) {
    server = builder.start();
    channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1", server.port(), InsecureChannelCredentials.create())
            .build();
  }

  int port() {
    return server.port();
  }

  /** {@code protocol} is a name that {@code Controller.protocol} returns. */
  String call(String protocol, String method, String message) throws IOException {
    return switch (protocol) {
      case "baidu_std" -> baidu(method, message);
      case "grpc" -> String.join("", stream(method, message));
      default -> http(protocol.equals("h2c") ? H2C : HTTP_1, method, message);
    };
  }

  /** Sends the messages over gRPC, and returns the replies and then the failure, if any. */
  List<String> stream(String method, String... messages) {
    MethodDescriptor.Marshaller<Text> marshaller = ProtoUtils.marshaller(Text.getDefaultInstance());
    ClientCall<Text, Text> call =
        channel.newCall(
            MethodDescriptor.newBuilder(marshaller, marshaller)
                .setFullMethodName("fixture.Fixture/" + method)
                .setType(MethodDescriptor.MethodType.UNKNOWN)
                .build(),
            CallOptions.DEFAULT);
    CompletableFuture<List<String>> all = new CompletableFuture<>();
    call.start(
        new ClientCall.Listener<>() {
          private final List<String> replies = new ArrayList<>();

          @Override
          public void onMessage(Text reply) {
            replies.add(reply.getMessage());
          }

          @Override
          public void onClose(Status status, io.grpc.Metadata trailers) {
            if (!status.isOk()) {
              replies.add("error: " + status.getDescription());
            }
            all.complete(replies);
          }
        },
        new io.grpc.Metadata());
    call.request(Integer.MAX_VALUE);
    Stream.of(messages).forEach(message -> call.sendMessage(text(message)));
    call.halfClose();
    return all.join();
  }

  private String baidu(String method, String message) throws IOException {
    try (BaiduClient client = new BaiduClient(server.port())) {
      BaiduFrame reply = client.call(Fixtures.frame(method, 1, message));
      return reply.errorCode() == 0 ? Fixtures.messageOf(reply) : "error: " + reply.errorText();
    }
  }

  private String http(OkHttpClient client, String method, String message) throws IOException {
    String json = JsonFormat.printer().print(text(message));
    Request request =
        new Request.Builder()
            .url("http://127.0.0.1:" + server.port() + "/Fixture/" + method + "?key=hidden")
            .post(RequestBody.create(json, MediaType.get("application/json")))
            .build();
    try (Response response = client.newCall(request).execute()) {
      if (!response.isSuccessful()) {
        return "error: " + response.body().string();
      }
      Text.Builder reply = Text.newBuilder();
      JsonFormat.parser().merge(response.body().string(), reply);
      return reply.getMessage();
    }
  }

  @Override
  public void close() {
    channel.shutdownNow();
    HTTP_1.connectionPool().evictAll();
    server.close();
  }
}
