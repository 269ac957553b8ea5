package dev.oneport.server.internal;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcMethod;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.protocol.ServerStreamFilter;
import dev.oneport.protocol.internal.access.Access;
import dev.oneport.protocol.internal.config.ConfigNode;
import dev.oneport.protocol.internal.config.Registry;
import dev.oneport.restful.internal.ServiceRouter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a configuration file says about filters, services and methods. It is laid over what code has
 * said when the server starts, as only then are all names known. Not thread-safe.
 */
public final class CallConfig {
  private static final String FILTER = "filter";
  private static final String STREAM_FILTER = "stream_filter";

  public final Registry<ServerFilter> filters = new Registry<>("filter");
  public final Registry<ServerStreamFilter> streamFilters = new Registry<>("stream filter");

  private @Nullable ConfigNode server;

  /** Takes the {@code server} section. */
  public void set(ConfigNode section) {
    if (server != null) {
      throw new IllegalStateException(
          "A server reads one configuration file; remove one config call");
    }
    server = section;
  }

  /** Returns what a section sets for each call, apart from filters. */
  public static MethodOptions settingsOf(ConfigNode section, String concurrencyKey) {
    MethodOptions options = MethodOptions.DEFAULT;
    ConfigNode nonBlocking = section.get("non_blocking");
    if (nonBlocking.isPresent()) {
      options = nonBlocking.bool() ? options.withNonBlocking() : options.withBlocking();
    }
    options =
        section
            .get(concurrencyKey)
            .applyTo(options, CallConfig::concurrencyLimit, MethodOptions::withConcurrencyLimit);
    return section
        .get("timeout")
        .applyTo(options, ConfigNode::duration, MethodOptions::withTimeout);
  }

  /** Reads brpc's spellings, where 0 means no limit. */
  public static ConcurrencyLimit concurrencyLimit(ConfigNode value) {
    return value.parse(
        "a number of calls, auto or unlimited",
        text ->
            switch (text.toLowerCase(Locale.ROOT)) {
              case "auto" -> ConcurrencyLimit.ADAPTIVE;
              case "unlimited", "0" -> ConcurrencyLimit.NONE;
              default ->
                  text.matches("\\d{1,9}") ? ConcurrencyLimit.of(Integer.parseInt(text)) : null;
            });
  }

  /** Returns the server's options inside the filters that the file lists for it. */
  MethodOptions around(MethodOptions ofServer) {
    return server == null ? ofServer : ofServer.within(filtersOf(server));
  }

  /** Returns the services with the file's changes. */
  List<Settings.Added> applyTo(List<Settings.Added> services) {
    ConfigNode top = server;
    if (top == null) {
      return services;
    }
    List<Settings.Added> changed = new ArrayList<>(services);
    Map<Settings.Added, ConfigNode> seen = new HashMap<>();
    for (ConfigNode section : top.get("service").items()) {
      section.withKeys(
          "name",
          "mappings",
          "method_max_concurrency",
          "timeout",
          "non_blocking",
          FILTER,
          STREAM_FILTER,
          "method");
      Settings.Added added =
          find(section.get("name"), "service", services, CallConfig::namesOf, seen);
      changed.set(
          services.indexOf(added),
          new Settings.Added(configure(added.service(), section, top), mappings(added, section)));
    }
    return changed;
  }

  private RpcService configure(RpcService service, ConfigNode section, ConfigNode top) {
    RpcService changed =
        Access.withOptions(service, overlay(section, "method_max_concurrency", top));
    Map<RpcMethod, ConfigNode> seen = new HashMap<>();
    for (ConfigNode own : section.get("method").items()) {
      own.withKeys("name", "max_concurrency", "timeout", "non_blocking", FILTER, STREAM_FILTER);
      RpcMethod method =
          find(own.get("name"), "method", service.methods(), m -> List.of(m.name()), seen);
      checkFilterKind(method, own);
      UnaryOperator<MethodOptions> change = overlay(own, "max_concurrency", top, section);
      RpcService before = changed;
      changed =
          own.get("non_blocking").checked(() -> Access.withOptions(before, method.name(), change));
    }
    return changed;
  }

  /** At each level the file's settings beat those of code, and its filters come first. */
  private UnaryOperator<MethodOptions> overlay(
      ConfigNode section, String concurrencyKey, ConfigNode... outer) {
    MethodOptions settings = settingsOf(section, concurrencyKey);
    MethodOptions listed = filtersOf(section, outer);
    return ofCode -> settings.within(ofCode).within(listed);
  }

  private MethodOptions filtersOf(ConfigNode section, ConfigNode... outer) {
    MethodOptions options = MethodOptions.DEFAULT;
    for (ServerFilter filter : filters.resolve(FILTER, section, List.of(outer))) {
      options = options.withFilter(filter);
    }
    for (ServerStreamFilter filter :
        streamFilters.resolve(STREAM_FILTER, section, List.of(outer))) {
      options = options.withStreamFilter(filter);
    }
    return options;
  }

  /** A filter that is listed and never runs may be the one that checks who calls. */
  private static void checkFilterKind(RpcMethod method, ConfigNode section) {
    boolean streams = method.isClientStreaming() || method.isServerStreaming();
    ConfigNode wrong = section.get(streams ? FILTER : STREAM_FILTER);
    if (!wrong.items().isEmpty()) {
      throw wrong.error(
          method
              + (streams
                  ? " streams, so it takes stream_filter"
                  : " is unary, so it takes filter"));
    }
  }

  private static String mappings(Settings.Added added, ConfigNode section) {
    ConfigNode mappings = section.get("mappings");
    if (!mappings.isPresent()) {
      return added.mappings();
    }
    List<String> all = new ArrayList<>();
    for (ConfigNode item : mappings.isList() ? mappings.items() : List.of(mappings)) {
      all.add(item.text());
      // A trial run, so that the router's complaint gets this item's line.
      item.checked(() -> route(added.service(), String.join(",", all)));
    }
    return String.join(",", all);
  }

  private static ServiceRouter<RpcMethod> route(RpcService service, String mappings) {
    ServiceDescriptor descriptor = service.descriptor();
    return ServiceRouter.<RpcMethod>builder()
        .addService(
            descriptor.getFullName(),
            descriptor.getName(),
            service.methods().stream().collect(Collectors.toMap(RpcMethod::name, m -> m)),
            mappings,
            service.allowsDefaultUrls())
        .build();
  }

  private static <T> T find(
      ConfigNode name,
      String kind,
      List<T> candidates,
      Function<T, List<String>> namesOf,
      Map<T, ConfigNode> seen) {
    for (T candidate : candidates) {
      if (namesOf.apply(candidate).contains(name.text())) {
        ConfigNode first = seen.put(candidate, name);
        if (first != null) {
          throw name.repeats(first, name.text());
        }
        return candidate;
      }
    }
    throw name.unknown(
        kind, name.text(), candidates.stream().map(each -> namesOf.apply(each).get(0)).toList());
  }

  private static List<String> namesOf(Settings.Added added) {
    ServiceDescriptor descriptor = added.service().descriptor();
    return List.of(descriptor.getFullName(), descriptor.getName());
  }
}
