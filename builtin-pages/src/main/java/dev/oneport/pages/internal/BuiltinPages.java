package dev.oneport.pages.internal;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import dev.oneport.http.internal.call.HttpDispatcher;
import dev.oneport.http.internal.route.PageRoutes;
import dev.oneport.pages.HealthReporter;
import dev.oneport.pages.Page;
import dev.oneport.pages.PageOptions;
import dev.oneport.pages.internal.page.Totals;
import dev.oneport.pages.internal.trace.Tracing;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.internal.access.Access;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.service.ServerMethod;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * A server's pages. Only what has to record from the start is made with the server; a page's
 * method, its threads and the {@link Site} come when they are first needed. Thread-safe.
 */
public final class BuiltinPages implements AutoCloseable {
  private final ServerContext server;
  private final PageOptions options;
  private final int internalPort;
  private final Mounts mounts;
  private final Map<String, ServerMethod> methods = new ConcurrentHashMap<>();
  private final PageThreads threads;

  /** Apart, so that a reporter that hangs leaves the other pages alone. */
  private final PageThreads healthThreads;

  private final Tracing tracing;
  private volatile @Nullable HttpDispatcher dispatcher;
  private @Nullable Site site; // Guarded by this.

  /** {@code internalPort} is negative if there is none. */
  public BuiltinPages(ServerContext server, PageOptions options, int internalPort, String name) {
    this.server = server;
    this.options = options;
    this.internalPort = internalPort;
    mounts = new Mounts(options);
    threads = new PageThreads(name + "-pages", 4);
    healthThreads = new PageThreads(name + "-health", 2);
    tracing = new Tracing(server, options.serves(Page.RPCZ));
    Totals.expose(server);
  }

  /** Returns the pages as routing sees them. */
  public PageRoutes routes() {
    return new PageRoutes() {
      @Override
      public Set<String> reservedSegments() {
        return mounts.firstSegments();
      }

      @Override
      public PageRoutes.@Nullable Page find(String rawPath, ServerConnection connection) {
        Mounts.Found found = mounts.find(rawPath);
        return found == null
            ? null
            : new PageRoutes.Page(method(found.page(), connection), found.rest());
      }
    };
  }

  /** Gives the pages the routes to show, before the server accepts connections. */
  public void describe(HttpDispatcher routing) {
    dispatcher = routing;
  }

  private ServerMethod method(@Nullable Page page, ServerConnection connection) {
    if (page == Page.HEALTH) {
      HealthReporter reporter = options.healthReporter();
      return method(
          page.path(), new HealthCheck(server, reporter), reporter != null, healthThreads);
    }
    if (internalPort >= 0 && !connection.isInternal()) {
      return method("restricted", this::refuse, false, threads);
    }
    Handler.Unary<Message> handler =
        (controller, request) -> {
          site().serve(page, controller);
          return null;
        };
    return method(page == null ? "assets" : page.path(), handler, true, threads);
  }

  /** A handler on the I/O thread has an executor too, for an authenticator that blocks. */
  private ServerMethod method(
      String name, Handler.Unary<Message> handler, boolean mayBlock, Executor executor) {
    return methods.computeIfAbsent(
        name,
        absent -> {
          MethodOptions how =
              mayBlock ? MethodOptions.DEFAULT : MethodOptions.DEFAULT.withNonBlocking();
          RpcMethod route =
              Access.routeMethod("oneport", name, Empty.getDefaultInstance(), handler, how);
          return server.services().addBuiltinMethod(route, executor);
        });
  }

  private @Nullable Message refuse(Controller controller, Message request) {
    controller.setFailed(
        new RpcException(
            ErrorCode.PERMISSION_DENIED,
            "Not allowed to access builtin services, try internalPort="
                + internalPort
                + " instead if you're in the internal network"));
    return null;
  }

  private synchronized Site site() throws IOException {
    if (site == null) {
      site = new Site(server, options, tracing.store(), requireNonNull(dispatcher));
    }
    return site;
  }

  /** After the server's loops have stopped. */
  @Override
  public void close() {
    tracing.close();
    threads.close();
    healthThreads.close();
    synchronized (this) {
      if (site != null) {
        site.close();
      }
    }
  }
}
