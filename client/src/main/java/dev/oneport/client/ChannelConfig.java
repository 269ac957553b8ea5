package dev.oneport.client;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.internal.config.ConfigFile;
import dev.oneport.protocol.internal.config.ConfigNode;
import dev.oneport.protocol.internal.config.Registry;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the {@code client} section of a configuration file says to one channel. */
final class ChannelConfig {
  private static final List<String> CALL_KEYS =
      List.of("timeout", "max_retries", "backup_after", "compression", "filter", "stream_filter");

  private record Entry(ConfigNode node, CallOptions options) {}

  @Nullable String target;
  @Nullable ChannelProtocol protocol;
  @Nullable Balancer balancer;
  @Nullable Duration connectTimeout;

  private CallOptions global = CallOptions.DEFAULT;
  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private final @Nullable String channelName;

  /**
   * Checks the whole section, also the entries of other channels. Without a file it says nothing.
   */
  ChannelConfig(ChannelSettings settings) {
    channelName = settings.name;
    if (settings.configFile == null) {
      return;
    }
    ConfigNode client =
        ConfigFile.section(settings.configFile, "client")
            .withKeys(keys("connect_timeout", "service"));
    client
        .get("connect_timeout")
        .ifPresent(
            ConfigNode::duration, time -> connectTimeout = CallOptions.checked("timeout", time));
    global = read(settings, client);
    for (ConfigNode service : client.get("service").items()) {
      service.withKeys(keys("name", "target", "protocol", "balancer", "idempotent"));
      String name = service.get("name").text();
      Entry first = entries.put(name, new Entry(service, read(settings, service, client)));
      if (first != null) {
        throw service.repeats(first.node(), name);
      }
      readChannel(service, name.equals(channelName));
    }
  }

  private static List<String> keys(String... own) {
    return Stream.concat(Stream.of(own), CALL_KEYS.stream()).toList();
  }

  private void readChannel(ConfigNode service, boolean ours) {
    service.get("target").ifPresent(ConfigNode::text, text -> target = ours ? text : target);
    service
        .get("protocol")
        .ifPresent(constant(ChannelProtocol.values()), it -> protocol = ours ? it : protocol);
    service
        .get("balancer")
        .ifPresent(constant(Balancer.values()), it -> balancer = ours ? it : balancer);
  }

  private static CallOptions read(ChannelSettings settings, ConfigNode node, ConfigNode... outer) {
    CallOptions options = CallOptions.DEFAULT;
    options = with(options, node.get("timeout"), ConfigNode::duration, CallOptions::withTimeout);
    options =
        with(options, node.get("max_retries"), ConfigNode::integer, CallOptions::withMaxRetries);
    options =
        with(options, node.get("backup_after"), ConfigNode::duration, CallOptions::withBackupAfter);
    options =
        with(
            options,
            node.get("compression"),
            constant(Compression.values()),
            CallOptions::withCompression);
    options =
        with(
            options,
            node.get("idempotent"),
            ConfigNode::bool,
            (it, on) -> on ? it.withIdempotent() : it);
    for (ClientFilter filter : resolve(settings.filters, "filter", node, outer)) {
      options = options.withFilter(filter);
    }
    for (ClientStreamFilter filter :
        resolve(settings.streamFilters, "stream_filter", node, outer)) {
      options = options.withStreamFilter(filter);
    }
    return options;
  }

  private static <T> List<T> resolve(
      Registry<T> registry, String key, ConfigNode node, ConfigNode[] outer) {
    return registry.resolve(
        node.get(key),
        Stream.of(outer).map(section -> section.get(key)).toArray(ConfigNode[]::new));
  }

  private static <T> CallOptions with(
      CallOptions options,
      ConfigNode node,
      Function<ConfigNode, T> reader,
      BiFunction<CallOptions, T, CallOptions> setter) {
    if (!node.isPresent()) {
      return options;
    }
    T value = reader.apply(node);
    return node.checked(() -> setter.apply(options, value));
  }

  private static <E extends Enum<E>> Function<ConfigNode, E> constant(E[] all) {
    Map<String, E> byName = new LinkedHashMap<>();
    Stream.of(all).forEach(one -> byName.put(one.name().toLowerCase(Locale.ROOT), one));
    return node ->
        node.parse("one of " + byName.keySet(), text -> byName.get(text.toLowerCase(Locale.ROOT)));
  }

  /**
   * Returns the options for a service's methods: the file's filters outside those of {@code code},
   * and the file's other settings in place of its. The service's own entry counts, or else the
   * channel's.
   */
  CallOptions around(CallOptions code, ServiceDescriptor service) {
    CallOptions file =
        Stream.of(service.getFullName(), service.getName(), channelName)
            .map(entries::get)
            .filter(Objects::nonNull)
            .findFirst()
            .map(entry -> entry.options().within(global))
            .orElse(global);
    CallOptions settled = file.within(code);
    CallOptions ordered = code.within(file);
    settled.filters = ordered.filters;
    settled.streamFilters = ordered.streamFilters;
    return settled;
  }
}
