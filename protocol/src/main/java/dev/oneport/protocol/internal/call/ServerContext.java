package dev.oneport.protocol.internal.call;

import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import dev.oneport.bvar.Computed;
import dev.oneport.protocol.Authenticator;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.internal.access.Access;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.limit.Limiter;
import dev.oneport.protocol.internal.proxy.TrustedProxies;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.internal.service.ServerService;
import dev.oneport.protocol.internal.service.ServerStats;
import dev.oneport.protocol.internal.service.ServiceTable;
import dev.oneport.protocol.internal.thread.IoLoop;
import java.net.SocketAddress;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What all calls and connections of one server share. Thread-safe. */
public final class ServerContext {
  /** The server's life, in order. */
  public enum Phase {
    SERVING,
    /** Health checks fail, so that balancers move away, and calls are still served. */
    LEAVING,
    /** The listeners are closed, and accepted calls are finishing. */
    DRAINING
  }

  private final Limits limits;
  private final Codecs codecs;
  private final ServiceTable services;
  private final ServerStats stats;
  private final @Nullable Authenticator authenticator;
  private final @Nullable Limiter limiter;
  private final MemoryBudget budget;
  private final ServerMethod refusal;
  private final List<Connections> connections = new CopyOnWriteArrayList<>();
  private final List<Consumer<Phase>> phaseListeners = new CopyOnWriteArrayList<>();
  private volatile Phase phase = Phase.SERVING;
  private volatile boolean healthy = true;
  private volatile @Nullable CallTracer tracer;
  private volatile TrustedProxies trustedProxies = TrustedProxies.NONE;

  final AtomicLong unsentBytes = new AtomicLong();
  final int maxCallsPerConnection;
  final int maxQueuedCalls;

  public ServerContext(
      Limits limits,
      Codecs codecs,
      ServiceTable services,
      ServerStats stats,
      @Nullable Authenticator authenticator,
      ConcurrencyLimit concurrencyLimit) {
    this.limits = limits;
    this.codecs = codecs;
    this.services = services;
    this.stats = stats;
    this.authenticator = authenticator;
    limiter = Limiter.of(concurrencyLimit);
    budget = new MemoryBudget(limits);
    maxCallsPerConnection = (int) limits.get(Limit.MAX_CALLS_PER_CONNECTION);
    maxQueuedCalls = (int) limits.get(Limit.MAX_QUEUED_CALLS);
    Handler.Unary<Message> none = (controller, request) -> request;
    refusal =
        services.addBuiltinMethod(
            Access.routeMethod(
                "oneport",
                "refused",
                Empty.getDefaultInstance(),
                none,
                MethodOptions.DEFAULT.withNonBlocking()),
            null);
    stats.expose("connection_count", Computed.ofLong(this::connectionCount));
    stats.expose("concurrency", Computed.ofLong(this::concurrency));
    stats.expose("buffered_bytes", Computed.ofLong(budget::used));
    stats.expose("unsent_bytes", Computed.ofLong(unsentBytes::get));
    stats.expose(
        "service_count",
        Computed.ofLong(() -> services.services().stream().filter(s -> !s.builtin()).count()));
    stats.expose(
        "builtin_service_count",
        Computed.ofLong(() -> services.services().stream().filter(ServerService::builtin).count()));
  }

  public Limits limits() {
    return limits;
  }

  public Codecs codecs() {
    return codecs;
  }

  public ServiceTable services() {
    return services;
  }

  public ServerStats stats() {
    return stats;
  }

  public MemoryBudget budget() {
    return budget;
  }

  public @Nullable Authenticator authenticator() {
    return authenticator;
  }

  /** Returns the server-wide limiter, or null if there is no limit. */
  public @Nullable Limiter limiter() {
    return limiter;
  }

  public Phase phase() {
    return phase;
  }

  /** Returns what health checks say of the whole server. */
  public boolean isHealthy() {
    return healthy && phase == Phase.SERVING;
  }

  public void setHealthy(boolean healthy) {
    this.healthy = healthy;
  }

  /** Moves on in the server's life, and tells the listeners on this thread. */
  public void enter(Phase next) {
    phase = next;
    phaseListeners.forEach(listener -> listener.accept(next));
    if (next == Phase.DRAINING) {
      connections.forEach(Connections::drain);
    }
  }

  /** Adds a listener, which must not block. */
  public void onPhase(Consumer<Phase> listener) {
    phaseListeners.add(listener);
  }

  public @Nullable CallTracer tracer() {
    return tracer;
  }

  public void setTracer(@Nullable CallTracer tracer) {
    this.tracer = tracer;
  }

  /** Returns the peer's address, or the one in the request's headers if it is a trusted proxy. */
  public SocketAddress callerAddress(Peer peer, Supplier<Metadata> headers) {
    SocketAddress address = peer.address();
    TrustedProxies proxies = trustedProxies;
    return proxies.peers().contains(address) ? proxies.clientOf(address, headers.get()) : address;
  }

  public void setTrustedProxies(TrustedProxies proxies) {
    trustedProxies = proxies;
  }

  /** Starts to keep the connections of one I/O loop. */
  public Connections newConnections(IoLoop loop) {
    Connections ofLoop = new Connections(this, loop);
    connections.add(ofLoop);
    return ofLoop;
  }

  /** Returns the open connections. Off their loops, only what describes them may be read. */
  public List<ServerConnection> connections() {
    return connections.stream().flatMap(ofLoop -> ofLoop.all().stream()).toList();
  }

  public int connectionCount() {
    return connections.stream().mapToInt(ofLoop -> ofLoop.all().size()).sum();
  }

  /** Returns how many calls of users' methods are running. */
  public long concurrency() {
    return services.userMethods().stream()
        .mapToLong(method -> method.stats().concurrency().value())
        .sum();
  }

  /** Returns the stand-in method of requests that have none. */
  public ServerMethod refusal() {
    return refusal;
  }
}
