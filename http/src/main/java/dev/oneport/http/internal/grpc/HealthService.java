package dev.oneport.http.internal.grpc;

import com.google.protobuf.Message;
import dev.oneport.http.internal.grpc.proto.HealthCheckRequest;
import dev.oneport.http.internal.grpc.proto.HealthCheckResponse;
import dev.oneport.http.internal.grpc.proto.HealthCheckResponse.ServingStatus;
import dev.oneport.http.internal.grpc.proto.HealthListRequest;
import dev.oneport.http.internal.grpc.proto.HealthListResponse;
import dev.oneport.http.internal.grpc.proto.HealthProto;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.MessageWriter;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.service.ServerService;
import dev.oneport.protocol.internal.text.Excerpt;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** {@code grpc.health.v1.Health}. The empty name stands for the whole server. Thread-safe. */
public final class HealthService {
  private static final RpcException STOPPING =
      new RpcException(ErrorCode.STOPPING, "Server is stopping");

  private final ServerContext server;
  private final Map<String, Boolean> serving = new ConcurrentHashMap<>();
  private final Set<Watch> watches = ConcurrentHashMap.newKeySet();

  private HealthService(ServerContext server) {
    this.server = server;
  }

  /** Adds the service, unless the user has added one, with each of the user's as serving. */
  public static HealthService addTo(ServerContext server) {
    HealthService health = new HealthService(server);
    health.serving.put("", true);
    server.services().services().stream()
        .filter(service -> !service.builtin())
        .forEach(service -> health.serving.put(service.fullName(), true));
    server.onPhase(phase -> health.watches.forEach(Watch::update));
    RpcService service =
        RpcService.builder(HealthProto.getDescriptor(), "Health")
            .unary("Check", HealthCheckRequest.class, (cntl, request) -> health.check(request))
            .unary("List", HealthListRequest.class, (cntl, request) -> health.list())
            .streamingAsync("Watch", HealthCheckRequest.class, health::watch)
            .nonBlocking()
            .build();
    server.services().addBuiltin(service, null);
    return health;
  }

  /** Sets the status of a name, which need not be a service's. */
  public synchronized void set(String name, boolean isServing) {
    if (name.isEmpty()) {
      server.setHealthy(isServing);
    }
    ServerService service = server.services().service(name);
    serving.put(service != null ? service.fullName() : name, isServing);
    watches.forEach(Watch::update);
  }

  private ServingStatus statusOf(String name) {
    Boolean own = serving.get(name);
    if (own == null) {
      return ServingStatus.SERVICE_UNKNOWN;
    }
    return own && server.phase() == ServerContext.Phase.SERVING
        ? ServingStatus.SERVING
        : ServingStatus.NOT_SERVING;
  }

  private HealthCheckResponse check(HealthCheckRequest request) {
    ServingStatus status = statusOf(request.getService());
    if (status == ServingStatus.SERVICE_UNKNOWN) {
      throw new RpcException(
          ErrorCode.NOT_FOUND,
          "No status is kept for "
              + Excerpt.of(request.getService())
              + "; use a service's full name, or the empty name for the server");
    }
    return response(status);
  }

  private HealthListResponse list() {
    HealthListResponse.Builder all = HealthListResponse.newBuilder();
    new TreeSet<>(serving.keySet())
        .forEach(name -> all.putStatuses(name, response(statusOf(name))));
    return all.build();
  }

  private CompletionStage<?> watch(
      Controller cntl, MessageStream<HealthCheckRequest, Message> stream) {
    return stream
        .readAsync()
        .thenCompose(
            request -> {
              if (request == null) {
                throw new RpcException(ErrorCode.BAD_REQUEST, "Watch needs a request message");
              }
              return new Watch(request.getService(), stream).start(cntl);
            });
  }

  private static HealthCheckResponse response(ServingStatus status) {
    return HealthCheckResponse.newBuilder().setStatus(status).build();
  }

  /** Sends each change. A watcher that is behind skips to the latest. */
  private final class Watch {
    private final String name;
    private final MessageWriter<Message> responses;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();

    // Guarded by this.
    private @Nullable ServingStatus sent;
    private boolean writing;

    Watch(String name, MessageWriter<Message> responses) {
      this.name = name;
      this.responses = responses;
    }

    CompletionStage<Void> start(Controller cntl) {
      watches.add(this);
      ended.whenComplete((none, failure) -> watches.remove(this));
      cntl.onCancel(() -> ended.cancel(false));
      update();
      return ended;
    }

    synchronized void update() {
      boolean draining = server.phase() == ServerContext.Phase.DRAINING;
      ServingStatus status = statusOf(name);
      if (writing) {
        return;
      }
      if (status != sent) {
        sent = status;
        writing = true;
        responses.writeAsync(response(status)).whenComplete((none, failure) -> onWritten(failure));
      } else if (draining) {
        ended.completeExceptionally(STOPPING);
      }
    }

    private synchronized void onWritten(@Nullable Throwable failure) {
      writing = false;
      if (failure != null) {
        ended.completeExceptionally(failure);
      } else {
        update();
      }
    }
  }
}
