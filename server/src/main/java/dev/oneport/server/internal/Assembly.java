package dev.oneport.server.internal;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.TypeRegistry;
import dev.oneport.http.internal.call.HttpDispatcher;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.grpc.GrpcHandler;
import dev.oneport.http.internal.grpc.HealthService;
import dev.oneport.http.internal.grpc.ReflectionService;
import dev.oneport.http.internal.h1.Http1Protocol;
import dev.oneport.http.internal.h2.Http2Protocol;
import dev.oneport.http.internal.middleware.MiddlewareChain;
import dev.oneport.http.internal.route.PageRoutes;
import dev.oneport.http.route.RouteGroup;
import dev.oneport.pages.internal.BuiltinPages;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.internal.baidu.BaiduProtocol;
import dev.oneport.protocol.internal.call.Connections;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.call.Sniffer;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.service.ServerStats;
import dev.oneport.protocol.internal.service.ServiceTable;
import dev.oneport.protocol.wire.Protocol;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Builds what a server serves from its settings: services, protocols and pages. */
final class Assembly implements AutoCloseable {
  final ServerContext context;
  final HttpDispatcher dispatcher;
  final HealthService health;

  /** Negative if there is none. */
  final int internalPort;

  private final List<Protocol> protocols;
  private final Entrance entrance;
  private final Map<String, MethodOptions> filterChains;
  private final Map<EventLoop, Connections> connections = new HashMap<>();

  /** What has to be closed with the server, the last added first. */
  private final Deque<Runnable> closers = new ArrayDeque<>();

  Assembly(Settings settings, Threads threads, int port, int internalPort) {
    this.internalPort = internalPort;
    try {
      String prefix = "rpc_server_" + port;
      ServerStats stats = new ServerStats(prefix);
      closers.push(stats::close);
      CallConfig config = settings.callConfig;
      ServiceTable services =
          new ServiceTable(prefix, config.around(settings.methodOptions), settings.executor);
      closers.push(services::close);
      config
          .applyTo(settings.services)
          .forEach(added -> services.add(added.service(), added.mappings()));
      context =
          new ServerContext(
              settings.limits,
              codecs(settings),
              services,
              stats,
              settings.authenticator,
              settings.concurrencyLimit);
      context.setTrustedProxies(settings.network.trustedProxies());
      entrance = new Entrance(settings, threads);
      closers.push(entrance::close);
      health = HealthService.addTo(context);
      if (settings.reflection) {
        ReflectionService.addTo(services, internalPort >= 0);
      }
      BuiltinPages pages = new BuiltinPages(context, settings.pages, internalPort, threads.prefix);
      closers.push(pages::close);
      dispatcher = new HttpDispatcher(context, settings.http, pages.routes());
      pages.describe(dispatcher);
      filterChains = new TreeMap<>(settings.filterChains);
      addRoutes(settings.routeGroups);
      protocols = protocols(settings, pages.routes());
      threads.loops.forEach(
          loop -> connections.put(loop.eventLoop(), context.newConnections(loop)));
      threads.watch(stats);
    } catch (RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  private static Codecs codecs(Settings settings) {
    TypeRegistry.Builder types = TypeRegistry.newBuilder().add(settings.types);
    for (Settings.Added added : settings.services) {
      ServiceDescriptor service = added.service().descriptor();
      types.add(service.getFile().getMessageTypes());
      service
          .getMethods()
          .forEach(method -> types.add(method.getInputType()).add(method.getOutputType()));
    }
    return Codecs.of(settings.limits, types.build(), settings.extensions);
  }

  /** In sniffing order. HTTP/1.1 is last, as it answers whatever looks like a request line. */
  private List<Protocol> protocols(Settings settings, PageRoutes pages) {
    List<Protocol> all = new ArrayList<>(settings.protocols);
    all.add(new BaiduProtocol());
    HttpExchange.Handler http =
        new GrpcHandler(
            context,
            MiddlewareChain.around(settings.middleware, pages, dispatcher, dispatcher::refuse));
    all.add(new Http2Protocol(http));
    all.add(new Http1Protocol(http));
    return List.copyOf(all);
  }

  void addRoutes(List<RouteGroup> groups) {
    dispatcher.router().addGroups(groups, filterChains);
  }

  /** On the connection's loop. */
  void setUp(Channel accepted, boolean internal) {
    ServerConnection connection =
        new ServerConnection(
            requireNonNull(connections.get(accepted.eventLoop())), accepted, internal);
    accepted.pipeline().addLast(new Sniffer(connection, protocols));
    entrance.setUp(connection);
  }

  @Override
  public void close() {
    while (!closers.isEmpty()) {
      closers.pop().run();
    }
  }
}
