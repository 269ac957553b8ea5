package dev.oneport.bench.micro;

import static java.util.Objects.requireNonNull;

import dev.oneport.bench.load.Exchange;
import dev.oneport.bench.load.Generator;
import dev.oneport.examples.proto.Demo;
import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.examples.proto.EchoResponse;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * Whole calls to a server in this JVM, in batches deep enough to hide the system calls. Time and
 * bytes include the client's, so what tells is the difference between two variants.
 */
@Warmup(iterations = 10, time = 1) // A whole server is much more to compile than a codec.
public abstract class CallBench extends MicroBench {
  private static final int BATCH = 256;

  private record Running(Server server, Generator generator, Exchange exchange) {}

  private @Nullable Running running;

  /** Returns a non-blocking echo service, which keeps hand-overs out of the figure. */
  static RpcService echo() {
    return RpcService.builder(Demo.getDescriptor(), "EchoService")
        .unary(
            "Echo",
            EchoRequest.class,
            (controller, request) ->
                EchoResponse.newBuilder().setMessage(request.getMessage()).build())
        .nonBlocking("Echo")
        .build();
  }

  /** Call it from the set-up, which JMH runs on the benchmark's own thread. */
  final void start(Server.Builder builder, Exchange exchange) throws IOException {
    Server server = builder.host("127.0.0.1").port(0).ioThreads(1).start();
    running = new Running(server, new Generator(server.port(), exchange.wire(), false), exchange);
    running.generator.connect(1);
  }

  @Benchmark
  @OperationsPerInvocation(BATCH)
  public void call() throws IOException {
    Running current = requireNonNull(running);
    current.generator.call(current.exchange, BATCH);
  }

  @TearDown
  public void stop() {
    Running current = requireNonNull(running);
    current.generator.close();
    current.server.close();
  }
}
