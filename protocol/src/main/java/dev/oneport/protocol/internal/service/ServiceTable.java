package dev.oneport.protocol.internal.service;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.internal.text.Excerpt;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A server's services and methods. Services are added before it starts; routes also come and go
 * while it runs. Thread-safe.
 */
public final class ServiceTable implements AutoCloseable {
  private final String variablePrefix;
  private final MethodOptions serverOptions;
  private final @Nullable Executor executor;
  private final Map<String, ServerService> byName = new ConcurrentHashMap<>();
  private final List<ServerService> services = new CopyOnWriteArrayList<>();

  /** Guarded by this. */
  private final Set<ServerMethod> methods = new LinkedHashSet<>();

  /** {@code executor} runs the handlers that may block; null stands for the worker pool. */
  public ServiceTable(
      String variablePrefix, MethodOptions serverOptions, @Nullable Executor executor) {
    this.variablePrefix = variablePrefix;
    this.serverOptions = serverOptions;
    this.executor = executor;
  }

  /**
   * Adds a user's service.
   *
   * @throws IllegalArgumentException if its short or full name is taken
   */
  public synchronized ServerService add(RpcService service, String mappings) {
    ServiceDescriptor added = service.descriptor();
    for (String name : List.of(added.getFullName(), added.getName())) {
      ServerService holder = byName.get(name);
      if (holder != null) {
        throw new IllegalArgumentException(
            holder.fullName().equals(added.getFullName())
                ? "The service " + name + " is added twice; remove one addService call"
                : added.getFullName()
                    + " and "
                    + holder.fullName()
                    + " share the short name "
                    + name
                    + "; rename one or use two servers");
      }
    }
    ServerService result = list(service, mappings, false, this::addMethod);
    byName.put(added.getName(), result);
    return result;
  }

  /** Adds a service of the server's own, by its full name only, unless the user has added it. */
  public synchronized void addBuiltin(RpcService service, @Nullable Executor ownExecutor) {
    if (!byName.containsKey(service.descriptor().getFullName())) {
      list(service, "", true, method -> addBuiltinMethod(method, ownExecutor));
    }
  }

  private ServerService list(
      RpcService service, String mappings, boolean builtin, Function<RpcMethod, ServerMethod> add) {
    Map<String, ServerMethod> byMethodName = new LinkedHashMap<>();
    service.methods().forEach(method -> byMethodName.put(method.name(), add.apply(method)));
    ServerService listed =
        new ServerService(service, mappings, Collections.unmodifiableMap(byMethodName), builtin);
    services.add(listed);
    byName.put(listed.fullName(), listed);
    return listed;
  }

  /** Adds a user's method or route, inside the server's options, and exposes its statistics. */
  public synchronized ServerMethod addMethod(RpcMethod rpc) {
    ServerMethod method =
        new ServerMethod(rpc, rpc.options().within(serverOptions), executor, false);
    method.stats().expose(variablePrefix + "_" + rpc.fullName());
    methods.add(method);
    return method;
  }

  /** Adds a page or another method of the server's own. */
  public synchronized ServerMethod addBuiltinMethod(RpcMethod rpc, @Nullable Executor ownExecutor) {
    ServerMethod method = new ServerMethod(rpc, rpc.options(), ownExecutor, true);
    methods.add(method);
    return method;
  }

  /** Withdraws a route's statistics. Its running calls finish. */
  public synchronized void remove(ServerMethod method) {
    if (methods.remove(method)) {
      method.stats().close();
    }
  }

  /** Returns the services in the order added, built-in ones included. */
  public List<ServerService> services() {
    return Collections.unmodifiableList(services);
  }

  /** Returns the users' methods and routes in the order added. */
  public synchronized List<ServerMethod> userMethods() {
    return methods.stream().filter(method -> !method.isBuiltin()).toList();
  }

  /** Returns the service with that short or full name, or null. */
  public @Nullable ServerService service(String name) {
    return byName.get(name);
  }

  /**
   * Finds a method as brpc does, where only an unknown short name counts as an unknown service.
   *
   * @throws RpcException if there is none
   */
  public ServerMethod find(String serviceName, String methodName) {
    ServerService service = byName.get(serviceName);
    if (service == null && serviceName.indexOf('.') < 0) {
      throw new RpcException(
          ErrorCode.NO_SERVICE, "Fail to find service=" + Excerpt.of(serviceName));
    }
    ServerMethod method = service == null ? null : service.methods().get(methodName);
    if (method == null) {
      throw new RpcException(
          ErrorCode.NO_METHOD,
          "Fail to find method=" + Excerpt.of(serviceName) + "/" + Excerpt.of(methodName));
    }
    return method;
  }

  @Override
  public synchronized void close() {
    methods.forEach(method -> method.stats().close());
    methods.clear();
  }
}
