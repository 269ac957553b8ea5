package dev.oneport.server;

import dev.oneport.pages.Page;
import dev.oneport.pages.PageOptions;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.internal.config.ConfigFile;
import dev.oneport.protocol.internal.config.ConfigNode;
import dev.oneport.server.internal.CallConfig;
import dev.oneport.server.internal.Settings;
import io.netty.util.NetUtil;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Turns the server-wide keys of a configuration file into calls of the builder. */
final class ServerConfig {
  private static final List<String> KEYS =
      List.of(
          "host",
          "port",
          "internal_port",
          "io_threads",
          "force_nio",
          "reflection",
          "pages",
          "tls",
          "network",
          "limits",
          "max_concurrency",
          "method_max_concurrency",
          "timeout",
          "non_blocking",
          "filter",
          "stream_filter",
          "service");

  private ServerConfig() {}

  /** Returns the section, whose filters and services have to wait until the server starts. */
  static ConfigNode apply(Path file, Server.Builder builder, Settings settings) {
    ConfigNode server = ConfigFile.section(file, "server").withKeys(KEYS);
    server.get("host").ifPresent(ServerConfig::host, builder::host);
    server.get("port").ifPresent(ConfigNode::integer, builder::port);
    server.get("internal_port").ifPresent(ConfigNode::integer, builder::internalPort);
    server.get("reflection").ifPresent(ConfigNode::bool, on -> settings.reflection = on);
    builder.pages(pages(server.get("pages"), settings.pages));
    server.get("io_threads").ifPresent(ConfigNode::integer, builder::ioThreads);
    server.get("force_nio").ifPresent(ConfigNode::bool, on -> settings.forceNio = on);
    server
        .get("max_concurrency")
        .ifPresent(CallConfig::concurrencyLimit, builder::concurrencyLimit);
    builder.options(CallConfig.settingsOf(server, "method_max_concurrency"));
    server.get("tls").ifPresent(NetworkConfig::tls, builder::tls);
    builder.network(
        NetworkConfig.network(server.get("network"), new NetworkOptions(settings.network)));
    applyLimits(server.get("limits"), builder);
    return server;
  }

  private static String host(ConfigNode host) {
    return host.parse(
        "a name or an IP address, without a port",
        text -> text.matches("[\\w.-]+") || NetUtil.isValidIpV6Address(text) ? text : null);
  }

  private static PageOptions pages(ConfigNode pages, PageOptions before) {
    pages.withKeys("prefix", "without", "version", "admin_actions");
    PageOptions options =
        pages.get("prefix").applyTo(before, ConfigNode::text, PageOptions::withPrefix);
    List<String> paths = Stream.of(Page.values()).map(Page::path).toList();
    for (ConfigNode item : pages.get("without").items()) {
      options =
          options.without(
              Stream.of(Page.values())
                  .filter(page -> page.path().equals(item.text()))
                  .findAny()
                  .orElseThrow(() -> item.unknown("page", item.text(), paths)));
    }
    options = pages.get("version").applyTo(options, ConfigNode::text, PageOptions::withVersion);
    return pages
        .get("admin_actions")
        .applyTo(options, ConfigNode::bool, PageOptions::withAdminActions);
  }

  private static void applyLimits(ConfigNode limits, Server.Builder builder) {
    Map<String, Limit> byKey = new LinkedHashMap<>();
    for (Limit limit : Limit.values()) {
      byKey.put(ConfigNode.snakeCase(limit.setting()), limit);
    }
    limits.withKeys(byKey.keySet());
    byKey.forEach(
        (key, limit) ->
            limits.get(key).ifPresent(reader(key), value -> builder.limit(limit, value)));
  }

  private static Function<ConfigNode, Long> reader(String key) {
    if (key.endsWith("_millis")) {
      return node -> node.duration().toMillis();
    }
    return key.endsWith("_bytes") ? ConfigNode::bytes : ConfigNode::number;
  }
}
