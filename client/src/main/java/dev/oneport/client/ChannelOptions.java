package dev.oneport.client;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.protocol.internal.config.ConfigNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What code and the configuration file say together to one channel, by the server's rules: a
 * channel-wide key acts where {@code config} was called, a service's key beats code's for that
 * service, and at each level the file's filters come first. Immutable.
 */
final class ChannelOptions {
  /** An entry of the file. */
  private record Entry(CallOptions settings, CallOptions filters) {}

  final ChannelLayer wide;

  private final Map<String, CallOptions> ofCode;
  private final Map<String, Entry> ofFile = new HashMap<>();

  /** Checks the filters that the file lists, also for other channels. */
  ChannelOptions(ChannelSettings settings) {
    ofCode = Map.copyOf(settings.optionsByName);
    ChannelConfig config = settings.config;
    if (config == null) {
      wide = settings.wide.over(settings.beforeConfig);
      return;
    }
    ChannelConfig.Level own = settings.name == null ? null : config.entries.get(settings.name);
    ChannelLayer merged = settings.beforeConfig;
    CallOptions listed = CallOptions.DEFAULT;
    List<ConfigNode> outer = new ArrayList<>();
    for (ChannelConfig.Level level : own == null ? List.of(config.top) : List.of(config.top, own)) {
      merged = level.settings().over(merged);
      listed = filtersOf(level.node(), outer, settings).within(listed);
      outer.add(level.node());
    }
    wide = settings.wide.over(merged);
    wide.options = wide.options.within(listed);
    config.entries.forEach(
        (name, level) -> {
          if (!name.equals(settings.name)) {
            ofFile.put(
                name,
                new Entry(level.settings().options, filtersOf(level.node(), outer, settings)));
          }
        });
  }

  CallOptions of(MethodDescriptor method) {
    ServiceDescriptor service = method.getService();
    CallOptions ofService = ofCode.getOrDefault(service.getFullName(), CallOptions.DEFAULT);
    Entry entry = ofFile.getOrDefault(service.getFullName(), ofFile.get(service.getName()));
    if (entry != null) {
      ofService = entry.settings().within(ofService).within(entry.filters());
    }
    return ofCode
        .getOrDefault(method.getFullName(), CallOptions.DEFAULT)
        .within(ofService)
        .within(wide.options);
  }

  private static CallOptions filtersOf(
      ConfigNode section, List<ConfigNode> outer, ChannelSettings settings) {
    CallOptions options = CallOptions.DEFAULT;
    for (ClientFilter filter : settings.filters.resolve("filter", section, outer)) {
      options = options.withFilter(filter);
    }
    for (ClientStreamFilter filter :
        settings.streamFilters.resolve("stream_filter", section, outer)) {
      options = options.withStreamFilter(filter);
    }
    return options;
  }
}
