package dev.oneport.server.grpc;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import dev.oneport.server.Server;
import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.protobuf.ProtoUtils;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/** A grpc-java channel with its default windows, and calls that a test can step through. */
final class StockClient implements AutoCloseable {
  final ManagedChannel channel;

  StockClient(Server server) {
    this(server.port());
  }

  StockClient(int port) {
    channel =
        Grpc.newChannelBuilderForAddress("127.0.0.1", port, InsecureChannelCredentials.create())
            .disableRetry()
            .build();
  }

  <O extends Message> Call<O> start(String method, O responseType) {
    return start(method, responseType, CallOptions.DEFAULT, new Metadata());
  }

  <O extends Message> Call<O> start(
      String method, O responseType, CallOptions options, Metadata headers) {
    MethodDescriptor<Message, O> descriptor =
        MethodDescriptor.newBuilder(
                ProtoUtils.<Message>marshaller(responseType), ProtoUtils.marshaller(responseType))
            .setType(MethodDescriptor.MethodType.UNKNOWN)
            .setFullMethodName(method)
            .build();
    Call<O> call = new Call<>(channel.newCall(descriptor, options));
    call.raw.start(call, headers);
    return call;
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }

  /** Takes responses off the wire only when asked to. */
  static final class Call<O> extends ClientCall.Listener<O> {
    final ClientCall<Message, O> raw;
    private final BlockingQueue<Optional<O>> responses = new LinkedBlockingQueue<>();
    private final CompletableFuture<Status> status = new CompletableFuture<>();
    volatile Metadata headers;
    volatile Metadata trailers;

    Call(ClientCall<Message, O> raw) {
      this.raw = raw;
    }

    Call<O> send(Message... requests) {
      Arrays.stream(requests).forEach(raw::sendMessage);
      return this;
    }

    /** Sends the last requests. */
    Call<O> finish(Message... requests) {
      send(requests).raw.halfClose();
      return this;
    }

    O next() throws InterruptedException {
      raw.request(1);
      return responses.take().orElseThrow(() -> status.join().asRuntimeException());
    }

    /** Returns the remaining responses of a call that must succeed. */
    List<O> all() {
      assertThat(status().getCode()).as("%s", status()).isEqualTo(Status.Code.OK);
      return responses.stream().flatMap(Optional::stream).toList();
    }

    O only() {
      List<O> all = all();
      assertThat(all).hasSize(1);
      return all.get(0);
    }

    Status status() {
      raw.request(1 << 24);
      return status.join();
    }

    void assertFails(Status.Code code, String text) {
      assertThat(status().getCode()).as("%s", status()).isEqualTo(code);
      assertThat(status().getDescription()).contains(text);
    }

    @Override
    public void onHeaders(Metadata received) {
      headers = received;
    }

    @Override
    public void onMessage(O response) {
      responses.add(Optional.of(response));
    }

    @Override
    public void onClose(Status received, Metadata receivedTrailers) {
      trailers = receivedTrailers;
      status.complete(received);
      responses.add(Optional.empty());
    }
  }
}
