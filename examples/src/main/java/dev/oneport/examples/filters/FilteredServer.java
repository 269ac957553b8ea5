package dev.oneport.examples.filters;

import com.google.protobuf.Message;
import dev.oneport.examples.hello.HelloServer;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.protocol.ServerStreamFilter;
import dev.oneport.protocol.StreamWrapper;
import dev.oneport.server.Server;
import java.nio.file.Path;

/** Serves the greeter inside the filters that a YAML file lists; examples/filters.yaml is one. */
public final class FilteredServer {
  private static final ServerFilter NEEDS_TENANT =
      ServerFilter.blocking(
          (cntl, request, next) -> {
            if (cntl.requestMetadata().get("tenant") == null) {
              throw new RpcException(ErrorCode.PERMISSION_DENIED, "Name a tenant");
            }
            return next.apply(request);
          });

  private static final ServerStreamFilter SMALL_MESSAGES =
      (cntl, stream, next) ->
          next.call(
              new StreamWrapper(stream) {
                @Override
                protected Message onReceive(Message message) {
                  if (message.getSerializedSize() > 1024) {
                    throw new RpcException(ErrorCode.TOO_LARGE, "Send 1 KiB at most");
                  }
                  return message;
                }
              });

  private FilteredServer() {}

  /** Returns the server as that file sets it up. */
  public static Server.Builder builder(Path file) {
    return Server.builder()
        .addService(HelloServer.greeter())
        .registerFilter("timing", new TimingFilter())
        .registerFilter("needs_tenant", NEEDS_TENANT)
        .registerStreamFilter("small_messages", SMALL_MESSAGES)
        .config(file);
  }

  /** Takes the file's name. */
  public static void main(String[] arguments) {
    Path file = Path.of(arguments.length > 0 ? arguments[0] : "examples/filters.yaml");
    try (Server server = builder(file).start()) {
      System.out.println("Serving on port " + server.port());
      server.runUntilAskedToQuit();
    }
  }
}
