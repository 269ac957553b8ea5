package dev.oneport.client;

import static dev.oneport.client.Remotes.method;
import static dev.oneport.client.Remotes.note;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.client.proto.Note;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.protobuf.ProtoUtils;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** remote.proto on grpc-java. A request's text says what to do with it. */
final class GrpcJavaServer implements AutoCloseable {
  static final Metadata.Key<String> TAG = Metadata.Key.of("tag", Metadata.ASCII_STRING_MARSHALLER);
  static final Metadata.Key<byte[]> BLOB =
      Metadata.Key.of("blob-bin", Metadata.BINARY_BYTE_MARSHALLER);
  static final Note FLOOD = note("x".repeat(10_000));

  /**
   * It logs a trace whenever a stream with unsent data is cancelled. Held, or its level is lost.
   */
  private static final java.util.logging.Logger NOISY =
      java.util.logging.Logger.getLogger("io.grpc.netty.shaded");

  static {
    NOISY.setLevel(java.util.logging.Level.SEVERE);
  }

  final Semaphore held = new Semaphore(0);
  final Semaphore cancelled = new Semaphore(0);
  final AtomicInteger flooded = new AtomicInteger();
  volatile Metadata lastHeaders;

  private final Server server;

  GrpcJavaServer(Consumer<NettyServerBuilder> settings) throws IOException {
    ServerServiceDefinition.Builder service = ServerServiceDefinition.builder("remote.Remote");
    for (String name : List.of("Put", "Expand", "Collect", "Chat")) {
      var marshaller = ProtoUtils.marshaller(Note.getDefaultInstance());
      service.addMethod(
          MethodDescriptor.newBuilder(marshaller, marshaller)
              .setType(MethodType.BIDI_STREAMING)
              .setFullMethodName("remote.Remote/" + name)
              .build(),
          (ServerCallHandler<Note, Note>) (call, headers) -> new Served(name, call, headers));
    }
    NettyServerBuilder builder =
        NettyServerBuilder.forAddress(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0))
            .directExecutor()
            .addService(service.build());
    settings.accept(builder);
    server = builder.build().start();
  }

  String address() {
    return "127.0.0.1:" + server.getPort();
  }

  void drain() throws InterruptedException {
    assertThat(server.shutdown().awaitTermination(30, TimeUnit.SECONDS)).isTrue();
  }

  @Override
  public void close() throws InterruptedException {
    server.shutdownNow().awaitTermination();
  }

  private final class Served extends ServerCall.Listener<Note> {
    private final String method;
    private final ServerCall<Note, Note> call;
    private final Metadata headers;
    private final StringJoiner collected = new StringJoiner(" ");
    private boolean open;
    private boolean flooding;

    Served(String method, ServerCall<Note, Note> call, Metadata headers) {
      this.method = method;
      this.call = call;
      this.headers = headers;
      lastHeaders = headers;
      String encoding =
          headers.get(Metadata.Key.of("grpc-encoding", Metadata.ASCII_STRING_MARSHALLER));
      if (encoding != null) {
        call.setCompression(encoding);
      }
      call.sendHeaders(only(TAG));
      call.request(1);
    }

    private Metadata only(Metadata.Key<?> key) {
      Metadata copy = new Metadata();
      copy.merge(headers, Set.of(key));
      return copy;
    }

    @Override
    public void onMessage(Note note) {
      switch (note.getText()) {
        case "hold" -> {
          open = true;
          held.release();
          return; // It reads no more.
        }
        case "flood" -> {
          open = true;
          flooding = true;
          onReady();
        }
        case "fail" -> {
          open = true;
          call.close(Status.RESOURCE_EXHAUSTED.withDescription("100% caf\u00e9"), only(BLOB));
        }
        case "nothing" -> {}
        case "twice" -> List.of(note, note).forEach(call::sendMessage);
        case "large" -> call.sendMessage(FLOOD);
        default -> {
          if (method.equals("Collect")) {
            collected.add(note.getText());
          } else if (method.equals("Expand")) {
            note.getText().chars().forEach(c -> call.sendMessage(note(Character.toString(c))));
          } else {
            call.sendMessage(note);
          }
        }
      }
      call.request(1);
    }

    @Override
    public void onReady() {
      while (flooding && call.isReady()) {
        flooded.incrementAndGet();
        call.sendMessage(FLOOD);
      }
    }

    @Override
    public void onHalfClose() {
      if (!open) {
        if (method.equals("Collect")) {
          call.sendMessage(note(collected.toString()));
        }
        call.close(Status.OK, only(BLOB));
      }
    }

    @Override
    public void onCancel() {
      cancelled.release();
    }
  }
}
