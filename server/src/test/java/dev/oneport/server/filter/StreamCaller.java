package dev.oneport.server.filter;

import static dev.oneport.server.fixture.Fixtures.text;

import dev.oneport.server.Server;
import dev.oneport.server.fixture.proto.Text;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** A server of the Fixture service, and a stock gRPC client for it. */
final class StreamCaller implements AutoCloseable {
  private final Server server;
  private final ManagedChannel channel;

  StreamCaller(Server.Builder builder) {
    server = builder.start();
    channel =
        Grpc.newChannelBuilderForAddress(
                "127.0.0.1", server.port(), InsecureChannelCredentials.create())
            .build();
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

  @Override
  public void close() {
    channel.shutdownNow();
    server.close();
  }
}
