package dev.oneport.http.internal.route;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.internal.service.ServerService;
import dev.oneport.protocol.internal.service.ServiceTable;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.restful.internal.Match;
import dev.oneport.restful.internal.ServiceRouter;
import dev.oneport.restful.internal.binding.Binders;
import dev.oneport.restful.internal.binding.MessageBinder;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Default URLs and mapped paths. Immutable. */
final class BrpcRoutes {
  /** A method's two routes. Compared by identity. */
  private static final class Urls {
    final Routing.Found byDefault;
    final HttpRoute mapped;

    Urls(HttpRoute byDefault, HttpRoute mapped) {
      this.byDefault = new Routing.Found(byDefault, "", List.of());
      this.mapped = mapped;
    }
  }

  private final ServiceTable services;
  private final Dialect defaultUrls;
  private final Dialect mappings;
  private final ServiceRouter<Urls> router;
  private final List<HttpRoute> routes = new ArrayList<>();

  BrpcRoutes(
      ServerContext server,
      HttpOptions options,
      Set<String> reserved,
      Binders binders,
      Dialect builtins) {
    services = server.services();
    defaultUrls = Dialect.ofDefaultUrls(server, options);
    mappings = Dialect.ofMappings(server, options);
    ServiceRouter.Builder<Urls> builder = ServiceRouter.builder();
    reserved.forEach(builder::reserve);
    List<Urls> all = new ArrayList<>();
    for (ServerService service : services.services()) {
      Map<String, Urls> byName = new LinkedHashMap<>();
      Dialect own = service.builtin() ? builtins : defaultUrls;
      service.methods().forEach((name, method) -> byName.put(name, urls(method, own, binders)));
      all.addAll(byName.values());
      builder.addService(
          service.fullName(),
          service.builtin() ? service.fullName() : service.shortName(),
          byName,
          service.mappings(),
          service.rpc().allowsDefaultUrls());
    }
    router = builder.build();
    all.forEach(this::list);
  }

  private Urls urls(ServerMethod method, Dialect own, Binders binders) {
    RpcMethod rpc = method.rpc();
    MessageBinder binder = binders.forMessage(rpc.requestPrototype().getDescriptorForType());
    String path = "/" + rpc.serviceName() + "/" + rpc.name();
    return new Urls(
        HttpRoute.ofBrpc(HttpRoute.Kind.DEFAULT_URL, method, path, own, binder),
        mapped(method, path, binder));
  }

  private HttpRoute mapped(ServerMethod method, String path, MessageBinder binder) {
    return HttpRoute.ofBrpc(HttpRoute.Kind.MAPPING, method, path, mappings, binder);
  }

  private void list(Urls urls) {
    if (router.hasDefaultUrl(urls)) {
      routes.add(urls.byDefault.route());
    }
    for (String path : router.mappedPaths(urls)) {
      routes.add(mapped(urls.mapped.method(), path, urls.mapped.binder()));
    }
  }

  List<HttpRoute> routes() {
    return routes;
  }

  /** One lookup and no allocation. */
  Routing.@Nullable Found findExact(String path) {
    Urls urls = router.matchExact(path);
    return urls == null ? null : urls.byDefault;
  }

  Routing find(String path) {
    Match<Urls> match = router.match(path);
    boolean underService = services.service(firstSegment(path)) != null;
    return switch (match.kind()) {
      case FOUND -> {
        Urls urls = match.target();
        boolean byDefault = underService && router.hasDefaultUrl(urls);
        yield new Routing.Found(
            byDefault ? urls.byDefault.route() : urls.mapped, match.unresolvedPath(), List.of());
      }
      case MISSING_METHOD_NAME -> notFound(defaultUrls, listMethods(match.serviceFullName()));
      case NOT_FOUND ->
          notFound(
              underService ? defaultUrls : mappings,
              "Fail to find method on `" + Excerpt.of(path) + "'");
    };
  }

  private static String firstSegment(String path) {
    int start = 0;
    while (path.startsWith("/", start)) {
      start++;
    }
    int end = path.indexOf('/', start);
    return path.substring(start, end < 0 ? path.length() : end);
  }

  private static Routing notFound(Dialect dialect, String text) {
    return new Routing.Refused(dialect, new RpcException(ErrorCode.NO_METHOD, text), null);
  }

  private String listMethods(String serviceName) {
    StringBuilder text =
        new StringBuilder("Missing method name for service=")
            .append(serviceName)
            .append(". Available methods are: \n");
    for (MethodDescriptor method :
        requireNonNull(services.service(serviceName)).rpc().descriptor().getMethods()) {
      text.append(
          "rpc %s (%s%s) returns (%s%s);\n"
              .formatted(
                  method.getName(),
                  method.isClientStreaming() ? "stream " : "",
                  method.getInputType().getName(),
                  method.isServerStreaming() ? "stream " : "",
                  method.getOutputType().getName()));
    }
    return text.toString();
  }
}
