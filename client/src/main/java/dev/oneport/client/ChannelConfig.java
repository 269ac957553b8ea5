package dev.oneport.client;

import dev.oneport.protocol.Compression;
import dev.oneport.protocol.internal.config.ConfigFile;
import dev.oneport.protocol.internal.config.ConfigNode;
import dev.oneport.protocol.internal.option.Checks;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The {@code client} section of a configuration file. Its filters stay names until a channel is
 * built, as only then are all of them registered. Immutable.
 */
final class ChannelConfig {
  private static final List<String> CALL_KEYS =
      List.of("timeout", "max_retries", "backup_after", "compression", "filter", "stream_filter");

  /** A section of the file, and what it sets apart from filters. */
  record Level(ConfigNode node, ChannelLayer settings) {}

  final Level top;

  /** The entries of {@code client.service} by name, those of other channels too. */
  final Map<String, Level> entries = new LinkedHashMap<>();

  ChannelConfig(Path file) {
    top = read(ConfigFile.section(file, "client"), "connect_timeout", "service");
    for (ConfigNode service : top.node().get("service").items()) {
      Level entry = read(service, "name", "target", "protocol", "balancer", "idempotent");
      String name = service.get("name").text();
      Level first = entries.put(name, entry);
      if (first != null) {
        throw service.repeats(first.node(), name);
      }
    }
  }

  private static Level read(ConfigNode node, String... ownKeys) {
    node.withKeys(Stream.concat(Stream.of(ownKeys), CALL_KEYS.stream()).toList());
    ChannelLayer layer = new ChannelLayer();
    node.get("target").ifPresent(ConfigNode::text, text -> layer.target = text);
    node.get("protocol").ifPresent(constant(ChannelProtocol.values()), it -> layer.protocol = it);
    node.get("balancer").ifPresent(constant(Balancer.values()), it -> layer.balancer = it);
    node.get("connect_timeout")
        .ifPresent(
            ConfigNode::duration,
            time -> layer.connectTimeout = Checks.positiveTime("connect timeout", time));
    layer.options = callOptions(node);
    return new Level(node, layer);
  }

  private static CallOptions callOptions(ConfigNode node) {
    CallOptions options = CallOptions.DEFAULT;
    options = node.get("timeout").applyTo(options, ConfigNode::duration, CallOptions::withTimeout);
    options =
        node.get("max_retries").applyTo(options, ConfigNode::integer, CallOptions::withMaxRetries);
    options =
        node.get("backup_after")
            .applyTo(options, ConfigNode::duration, CallOptions::withBackupAfter);
    options =
        node.get("compression")
            .applyTo(options, constant(Compression.values()), CallOptions::withCompression);
    return node.get("idempotent").applyTo(options, ConfigNode::bool, CallOptions::withIdempotency);
  }

  private static <E extends Enum<E>> Function<ConfigNode, E> constant(E[] all) {
    Map<String, E> byName = new LinkedHashMap<>();
    Stream.of(all).forEach(one -> byName.put(one.name().toLowerCase(Locale.ROOT), one));
    return node ->
        node.parse("one of " + byName.keySet(), text -> byName.get(text.toLowerCase(Locale.ROOT)));
  }
}
