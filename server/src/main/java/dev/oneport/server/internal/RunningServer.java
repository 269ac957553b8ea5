package dev.oneport.server.internal;

import dev.oneport.http.route.RouteGroup;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.ServerContext;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A server from start to close. Thread-safe. */
public final class RunningServer {
  private static final Logger LOG = LoggerFactory.getLogger(RunningServer.class);

  private final Threads threads;
  private final List<Listener> listeners;
  private final Assembly assembly;
  private final int port;
  private final Duration leaveDelay;
  private final AtomicBoolean closing = new AtomicBoolean();
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

  private RunningServer(
      Threads threads, List<Listener> listeners, Assembly assembly, Duration leaveDelay) {
    this.leaveDelay = leaveDelay;
    this.threads = threads;
    this.listeners = listeners;
    this.assembly = assembly;
    port = listeners.get(0).port();
  }

  /** Starts to serve, or throws and leaves nothing behind. */
  public static RunningServer start(Settings settings) {
    if (settings.internalPort != 0 && settings.internalPort == settings.port) {
      throw new IllegalArgumentException(
          "The internal port must differ from the main port, and both are " + settings.port);
    }
    Threads threads = new Threads(settings);
    List<Listener> listeners = new ArrayList<>();
    try {
      AtomicInteger open = new AtomicInteger();
      Listener main =
          Listener.onPort(
              threads, address(settings.host, settings.port), new Doorman(settings.limits, open));
      listeners.add(main);
      Path socket = settings.network.unixSocket();
      if (socket != null) {
        listeners.add(Listener.onUnixSocket(threads, socket, new Doorman(settings.limits, open)));
      }
      Listener internal = internalListener(settings, threads);
      if (internal != null) {
        listeners.add(internal);
      }
      Assembly assembly =
          new Assembly(settings, threads, main.port(), internal == null ? -1 : internal.port());
      for (Listener listener : listeners) {
        listener.accept(accepted -> assembly.setUp(accepted, listener == internal));
      }
      return new RunningServer(threads, listeners, assembly, settings.network.leaveDelay());
    } catch (RuntimeException | Error e) {
      listeners.forEach(Listener::close);
      closeThreads(threads);
      throw e;
    }
  }

  /** It counts its connections apart, so that the pages answer when the main port is full. */
  private static @Nullable Listener internalListener(Settings settings, Threads threads) {
    if (settings.internalPort < 0) {
      return null;
    }
    return Listener.onPort(
        threads,
        address(settings.host, settings.internalPort),
        new Doorman(settings.limits, new AtomicInteger()));
  }

  private static InetSocketAddress address(@Nullable String host, int port) {
    return host == null ? new InetSocketAddress(port) : new InetSocketAddress(host, port);
  }

  public InetSocketAddress address() {
    return listeners.get(0).address();
  }

  public int port() {
    return port;
  }

  public int internalPort() {
    return assembly.internalPort;
  }

  public String transport() {
    return threads.epoll ? "epoll" : "nio";
  }

  public void addRoutes(RouteGroup group) {
    if (closing.get()) {
      throw new IllegalStateException("Cannot add " + group + ", as the server has been closed");
    }
    assembly.addRoutes(List.of(group));
  }

  public boolean removeRoutes(RouteGroup group) {
    return assembly.dispatcher.router().removeGroup(group);
  }

  public void setServing(String service, boolean serving) {
    assembly.health.set(service, serving);
  }

  public void awaitClosed() throws InterruptedException {
    try {
      closed.get();
    } catch (ExecutionException impossible) {
      throw new AssertionError(impossible);
    }
  }

  /** Drains on a thread of its own, so that no caller's interrupt or role can cut it short. */
  public void close() {
    Thread closer = new Thread(this::drainAndStop, "oneport-close-" + port);
    closer.setDaemon(false);
    if (closing.compareAndSet(false, true)) {
      closer.start();
    }
    if (!threads.ownsCurrentThread()) {
      closed.join();
      joinQuietly(closer);
    }
  }

  private void drainAndStop() {
    ServerContext context = assembly.context;
    // The internal port, which is last, stays open so that the drain can be watched.
    int closedFirst = listeners.size() - (internalPort() < 0 ? 0 : 1);
    try {
      context.enter(ServerContext.Phase.LEAVING);
      awaitBalancers();
      listeners.subList(0, closedFirst).forEach(Listener::close);
      context.enter(ServerContext.Phase.DRAINING);
      if (!awaitConnections(context.limits().get(Limit.DRAIN_TIMEOUT_MILLIS))) {
        LOG.warn(
            "Cutting {} connections that are still busy after {}",
            context.connectionCount(),
            context.limits().describe(Limit.DRAIN_TIMEOUT_MILLIS));

        RpcException cause =
            new RpcException(
                ErrorCode.UNAVAILABLE,
                "The server stopped, having waited for "
                    + context.limits().describe(Limit.DRAIN_TIMEOUT_MILLIS));
        context.connections().forEach(connection -> connection.abortAndCut(cause));
        awaitConnections(1000);
      }
    } finally {
      listeners.subList(closedFirst, listeners.size()).forEach(Listener::close);
      closeThreads(threads);
      assembly.close();
      closed.complete(true);
    }
  }

  private void awaitBalancers() {
    long end = System.nanoTime() + leaveDelay.toNanos();
    for (long left = leaveDelay.toNanos(); left > 0; left = end - System.nanoTime()) {
      LockSupport.parkNanos(left);
    }
  }

  private boolean awaitConnections(long millis) {
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    // Lets the loops set up what was accepted just before the listeners closed.
    threads.group.forEach(
        loop -> loop.submit(() -> {}).awaitUninterruptibly(Math.min(millis, 1000)));
    for (ServerConnection connection : assembly.context.connections()) {
      if (!connection
          .channel()
          .closeFuture()
          .awaitUninterruptibly(Math.max(deadline - System.nanoTime(), 0), TimeUnit.NANOSECONDS)) {
        return false;
      }
    }
    return true;
  }

  private static void closeThreads(Threads threads) {
    try {
      threads.close();
    } catch (InterruptedException e) {
      threads.group.shutdownGracefully(0, 0, TimeUnit.SECONDS);
      Thread.currentThread().interrupt();
    }
  }

  private static void joinQuietly(Thread thread) {
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
