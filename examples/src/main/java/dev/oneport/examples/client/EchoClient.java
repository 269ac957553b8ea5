package dev.oneport.examples.client;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.client.Balancer;
import dev.oneport.client.CallOptions;
import dev.oneport.client.Channel;
import dev.oneport.client.ChannelProtocol;
import dev.oneport.client.ClientController;
import dev.oneport.client.ClientFilter;
import dev.oneport.client.ClientMethod;
import dev.oneport.examples.proto.CountRequest;
import dev.oneport.examples.proto.Demo;
import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.examples.proto.EchoResponse;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.RpcException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/**
 * Calls the demo in each way that a channel can: {@code java -cp examples/target/oneport-demo.jar
 * dev.oneport.examples.client.EchoClient [TARGET]}.
 */
public final class EchoClient {
  private EchoClient() {}

  /** Calls the target, by default {@code localhost:8000}. */
  public static void main(String[] arguments) {
    try {
      run(arguments.length > 0 ? arguments[0] : "localhost:8000", System.out);
    } catch (RpcException | IllegalArgumentException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  static void run(String target, PrintStream out) {
    unary(target, out);
    streams(target, out);
    try (Channel channel = balanced(target, out)) {
      channel
          .method(
              Demo.getDescriptor(), "EchoService", "Echo", EchoRequest.class, EchoResponse.class)
          .call(EchoRequest.getDefaultInstance());
    }
  }

  private static void unary(String target, PrintStream out) {
    try (Channel channel = Channel.builder().target(target).build()) {
      ClientMethod<EchoRequest, EchoResponse> echo =
          channel.method(
              Demo.getDescriptor(), "EchoService", "Echo", EchoRequest.class, EchoResponse.class);
      EchoRequest request = EchoRequest.newBuilder().setMessage("hello").build();
      out.println(echo.call(request).getMessage());

      ClientController controller =
          channel
              .newController()
              .setTimeout(Duration.ofSeconds(5))
              .setRequestCompression(Compression.GZIP)
              .setRequestAttachment(ByteString.copyFromUtf8("raw bytes"));
      CompletableFuture<EchoResponse> later = echo.callAsync(controller, request);
      out.println(
          later.join().getMessage() + " and " + controller.responseAttachment().toStringUtf8());
    }
  }

  private static void streams(String target, PrintStream out) {
    try (Channel channel =
        Channel.builder().target(target).protocol(ChannelProtocol.GRPC).build()) {
      ServiceDescriptor service = Demo.getDescriptor().findServiceByName("EchoService");
      ClientMethod<CountRequest, EchoResponse> count =
          channel.method(service.findMethodByName("Count"), CountRequest.class, EchoResponse.class);
      ClientMethod<EchoRequest, EchoResponse> join =
          channel.method(service.findMethodByName("Join"), EchoRequest.class, EchoResponse.class);
      ClientMethod<EchoRequest, EchoResponse> chat =
          channel.method(service.findMethodByName("Chat"), EchoRequest.class, EchoResponse.class);

      try (var numbers = count.open(CountRequest.newBuilder().setTo(3).build());
          var words = join.open()) {
        for (EchoResponse next = numbers.read(); next != null; next = numbers.read()) {
          words.write(EchoRequest.newBuilder().setMessage(next.getMessage()).build());
        }
        out.println(words.finish().getMessage());
      }

      try (var both = chat.open()) {
        both.write(EchoRequest.newBuilder().setMessage("goodbye").build());
        both.closeSend();
        for (EchoResponse next = both.read(); next != null; next = both.read()) {
          out.println(next.getMessage());
        }
      }
    }
  }

  /** Returns a channel to several servers, as a service that calls another would set it up. */
  static Channel balanced(String target, PrintStream out) {
    ServiceDescriptor service = Demo.getDescriptor().findServiceByName("EchoService");
    ClientFilter timing =
        ClientFilter.blocking(
            (controller, request, next) -> {
              controller.requestMetadata().set("x-caller", "checkout");
              try {
                return next.apply(request);
              } finally {
                out.println(controller.method().getName() + " took " + controller.latency());
              }
            });
    return Channel.builder()
        .target(target)
        .name("echo")
        .balancer(Balancer.LEAST_LOADED)
        .options(CallOptions.DEFAULT.withTimeout(Duration.ofSeconds(5)))
        .options(
            service,
            "Echo",
            CallOptions.DEFAULT.withIdempotent().withBackupAfter(Duration.ofMillis(50)))
        .filter(timing)
        .build();
  }
}
