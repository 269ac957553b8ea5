package dev.oneport.server;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.BlockingService;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.Service;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.middleware.Cors;
import dev.oneport.http.middleware.HttpMiddleware;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.pages.PageOptions;
import dev.oneport.protocol.Authenticator;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.protocol.ServerStreamFilter;
import dev.oneport.protocol.wire.Protocol;
import dev.oneport.server.internal.RunningServer;
import dev.oneport.server.internal.Settings;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.concurrent.Executor;

/**
 * Serves protobuf services as baidu_std, HTTP/1.1, HTTP/2 and gRPC on one port. Thread-safe.
 *
 * <pre>{@code
 * try (Server server = Server.builder().port(8000).addService(echo).start()) {
 *   server.runUntilAskedToQuit();
 * }
 * }</pre>
 */
public final class Server implements AutoCloseable {
  private final RunningServer running;

  private Server(RunningServer running) {
    this.running = running;
  }

  /** Starts on a server for port 8000 of every interface. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the address being served, which is a wildcard for every interface. */
  public InetSocketAddress address() {
    return running.address();
  }

  /** Returns the port being served. */
  public int port() {
    return running.port();
  }

  /** Returns the internal port, or -1 if there is none. */
  public int internalPort() {
    return running.internalPort();
  }

  /** Returns the transport in use: {@code epoll} or {@code nio}. */
  public String transport() {
    return running.transport();
  }

  /**
   * Adds a route group while the server runs.
   *
   * @throws IllegalArgumentException if it conflicts with another route; nothing is added then
   * @throws IllegalStateException if the server has been closed
   */
  public void addRoutes(RouteGroup group) {
    running.addRoutes(requireNonNull(group, "group"));
  }

  /** Removes a route group, whose running calls finish. Returns false if it was not there. */
  public boolean removeRoutes(RouteGroup group) {
    return running.removeRoutes(requireNonNull(group, "group"));
  }

  /**
   * Sets what {@code grpc.health.v1} reports for a service, or for any other name. The empty name
   * is the whole server, and {@code /health} follows it. Calls are served either way.
   */
  public void setServing(String service, boolean serving) {
    running.setServing(requireNonNull(service, "service"), serving);
  }

  /**
   * Waits for SIGTERM, Ctrl-C, an interrupt or {@link #close}, and returns once the server has
   * drained.
   */
  public void runUntilAskedToQuit() {
    Thread hook = new Thread(this::close, "oneport-shutdown");
    try {
      Runtime.getRuntime().addShutdownHook(hook);
      running.awaitClosed();
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException exiting) {
      close();
    } catch (InterruptedException e) {
      Runtime.getRuntime().removeShutdownHook(hook);
      close();
      Thread.currentThread().interrupt();
    }
  }

  /**
   * Drains: fails the health checks, stops accepting, lets accepted calls finish for up to {@link
   * Limit#DRAIN_TIMEOUT_MILLIS}, and ends the server's threads. It returns when that is done, or at
   * once when one of those threads calls it.
   */
  @Override
  public void close() {
    running.close();
  }

  /** Collects a server's services and options. Not thread-safe. */
  public static final class Builder {
    private final Settings settings = new Settings();

    private Builder() {
      AccessLog log = new AccessLog();
      registerFilter("access_log", log).registerStreamFilter("access_log", log);
    }

    /**
     * Reads the {@code server} section of a YAML file now. Its server-wide keys act like calls of
     * this builder, so they replace earlier calls and yield to later ones. The names of filters and
     * services are looked up by {@link #start}.
     *
     * @throws IllegalArgumentException with the file and line of a fault
     * @throws UncheckedIOException if the file cannot be read
     */
    public Builder config(Path file) {
      settings.callConfig.set(ServerConfig.apply(file, this, settings));
      return this;
    }

    /** Names a filter, in place of an earlier one. It runs where the {@link #config} lists it. */
    public Builder registerFilter(String name, ServerFilter filter) {
      settings.callConfig.filters.put(name, filter);
      return this;
    }

    /** As {@link #registerFilter}, for the lists of stream filters. */
    public Builder registerStreamFilter(String name, ServerStreamFilter filter) {
      settings.callConfig.streamFilters.put(name, filter);
      return this;
    }

    /** Listens on this name or address only. */
    public Builder host(String host) {
      settings.host = requireNonNull(host, "host");
      return this;
    }

    /** Listens on this port; 0 picks a free one. */
    public Builder port(int port) {
      settings.port = checkedPort(port);
      return this;
    }

    /** Serves TLS as well, on the same port. */
    public Builder tls(TlsOptions options) {
      settings.tls = options.settings();
      return this;
    }

    /** Sets a Unix socket, the proxies to believe, and the delay before a drain. */
    public Builder network(NetworkOptions options) {
      settings.network = options.settings;
      return this;
    }

    /**
     * Serves the built-in pages on this second port of the same host, without authentication, and
     * refuses all but the health checks on the main one. 0 picks a free port.
     */
    public Builder internalPort(int port) {
      settings.internalPort = checkedPort(port);
      return this;
    }

    /** Sets the options of the built-in pages. */
    public Builder pages(PageOptions options) {
      settings.pages = requireNonNull(options, "options");
      return this;
    }

    /** Adds a service. */
    public Builder addService(RpcService service) {
      return addService(service, "");
    }

    /** Adds a service with mappings such as {@code "/v1/start => start, /v1/stats/* => stats"}. */
    public Builder addService(RpcService service, String mappings) {
      settings.services.add(
          new Settings.Added(
              requireNonNull(service, "service"), requireNonNull(mappings, "mappings")));
      return this;
    }

    /** Adds a generic service. */
    public Builder addService(Service service) {
      return addService(service, "");
    }

    /** Adds a generic service with mappings. */
    public Builder addService(Service service, String mappings) {
      return addService(RpcService.builder(service).build(), mappings);
    }

    /** Adds a generic blocking service. */
    public Builder addService(BlockingService service) {
      return addService(service, "");
    }

    /** Adds a generic blocking service with mappings. */
    public Builder addService(BlockingService service, String mappings) {
      return addService(RpcService.builder(service).build(), mappings);
    }

    /** Adds a route group. */
    public Builder addRoutes(RouteGroup group) {
      settings.routeGroups.add(requireNonNull(group, "group"));
      return this;
    }

    /** Defines filters, outermost first, that route groups ask for by this name. */
    public Builder filterChain(String name, ServerFilter... filters) {
      MethodOptions chain = MethodOptions.DEFAULT;
      for (ServerFilter filter : filters) {
        chain = chain.withFilter(filter);
      }
      if (settings.filterChains.putIfAbsent(name, chain) != null) {
        throw new IllegalArgumentException("The filter chain " + name + " is defined twice");
      }
      return this;
    }

    /** Adds middleware, such as {@link Cors}, around HTTP routing and inside the earlier ones. */
    public Builder middleware(HttpMiddleware middleware) {
      settings.middleware.add(requireNonNull(middleware, "middleware"));
      return this;
    }

    /** Adds settings for every method, outside those of its service. */
    public Builder options(MethodOptions options) {
      settings.methodOptions = options.within(settings.methodOptions);
      return this;
    }

    /** Sets how plain HTTP is answered: JSON styles, rules, hooks and the envelope. */
    public Builder http(HttpOptions options) {
      settings.http = requireNonNull(options, "options");
      return this;
    }

    /** Adds a filter around every unary call, inside the earlier ones. */
    public Builder filter(ServerFilter filter) {
      return options(MethodOptions.DEFAULT.withFilter(filter));
    }

    /** Adds a filter around every streaming call, inside the earlier ones. */
    public Builder streamFilter(ServerStreamFilter filter) {
      return options(MethodOptions.DEFAULT.withStreamFilter(filter));
    }

    /** Changes one limit or timeout. */
    public Builder limit(Limit limit, long value) {
      settings.limits = settings.limits.with(limit, value);
      return this;
    }

    /** Limits the calls of all methods together. */
    public Builder concurrencyLimit(ConcurrencyLimit limit) {
      settings.concurrencyLimit = requireNonNull(limit, "limit");
      return this;
    }

    /** Checks every caller, on every protocol and page. */
    public Builder authenticator(Authenticator authenticator) {
      settings.authenticator = requireNonNull(authenticator, "authenticator");
      return this;
    }

    /** Runs handlers that may block there instead of on the workers. You shut it down. */
    public Builder executor(Executor executor) {
      settings.executor = requireNonNull(executor, "executor");
      return this;
    }

    /** Sets the number of I/O threads, by default one per core. */
    public Builder ioThreads(int threads) {
      if (threads < 1) {
        throw new IllegalArgumentException("ioThreads must be at least 1, got " + threads);
      }
      settings.ioThreads = threads;
      return this;
    }

    /** Leaves out gRPC's server reflection, which gives callers the services' proto files. */
    public Builder disableReflection() {
      settings.reflection = false;
      return this;
    }

    /** Uses NIO even where native epoll is available. */
    public Builder forceNio() {
      settings.forceNio = true;
      return this;
    }

    /** Adds a wire protocol, which is sniffed ahead of the built-in ones. */
    public Builder addProtocol(Protocol protocol) {
      settings.protocols.add(requireNonNull(protocol, "protocol"));
      return this;
    }

    /** Adds a type that an {@code Any} may hold in JSON, beyond those in the services' files. */
    public Builder addType(Descriptor type) {
      settings.types.add(requireNonNull(type, "type"));
      return this;
    }

    /** Sets the proto2 extensions that requests are parsed with. */
    public Builder extensions(ExtensionRegistry extensions) {
      settings.extensions = requireNonNull(extensions, "extensions");
      return this;
    }

    /**
     * Binds the port and starts to serve.
     *
     * @throws IllegalArgumentException if services, mappings or options conflict
     * @throws UncheckedIOException if the address cannot be bound
     */
    public Server start() {
      return new Server(RunningServer.start(settings));
    }

    private static int checkedPort(int port) {
      if (port < 0 || port > 65_535) {
        throw new IllegalArgumentException("A port must be from 0 to 65535, got " + port);
      }
      return port;
    }
  }
}
