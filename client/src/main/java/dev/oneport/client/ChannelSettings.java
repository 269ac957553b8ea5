package dev.oneport.client;

import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.TypeRegistry;
import dev.oneport.client.internal.baidu.BaiduWire;
import dev.oneport.client.internal.call.Engine;
import dev.oneport.client.internal.call.RetryBudget;
import dev.oneport.client.internal.grpc.GrpcWire;
import dev.oneport.client.internal.naming.Target;
import dev.oneport.client.internal.transport.Wire;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.config.Registry;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a builder has collected. Not thread-safe; a channel keeps a copy. */
final class ChannelSettings {
  /** A burst of async calls is ordinary, and waits here rather than for a worker. */
  private static final int MAX_CALLS = 1 << 17;

  private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);

  // In the order of the builder's calls.
  ChannelLayer beforeConfig = new ChannelLayer();
  @Nullable ChannelConfig config;
  ChannelLayer wide = new ChannelLayer();

  @Nullable String name;
  @Nullable ClientTlsOptions tls;
  @Nullable Supplier<String> credentials;
  Duration refreshInterval = Duration.ofSeconds(5);
  double retryShare = 0.1;
  int retryBurst = 100;
  Limits limits = Limits.DEFAULT.with(Limit.MAX_QUEUED_CALLS, MAX_CALLS);
  ExtensionRegistry extensions = ExtensionRegistry.getEmptyRegistry();
  final Map<String, CallOptions> optionsByName = new HashMap<>();
  final Map<String, Target.Scheme> schemes = new HashMap<>();
  final Registry<ClientFilter> filters = new Registry<>("client filter");
  final Registry<ClientStreamFilter> streamFilters = new Registry<>("client stream filter");

  void readConfig(Path file) {
    if (config != null) {
      throw new IllegalStateException(
          "A channel reads one configuration file; remove one config call");
    }
    config = new ChannelConfig(file);
    beforeConfig = wide;
    wide = new ChannelLayer();
  }

  /** Checks everything, and starts nothing. {@code merged} is from {@link ChannelOptions}. */
  Engine.Parts parts(ChannelLayer merged) {
    String chosen = merged.target;
    if (chosen == null) {
      throw new IllegalArgumentException(
          "The channel has no target; give target(\"host:port\"), or name() an entry of"
              + " client.service that has one");
    }
    Codecs codecs = Codecs.of(limits, TypeRegistry.getEmptyTypeRegistry(), extensions);
    Wire wire =
        switch (Objects.requireNonNullElse(merged.protocol, ChannelProtocol.BAIDU_STD)) {
          case BAIDU_STD -> new BaiduWire(codecs, limits);
          case GRPC -> new GrpcWire(codecs, limits);
        };
    return new Engine.Parts(
        name != null ? name : chosen,
        chosen,
        Target.parse(chosen, schemes, Math.max(refreshInterval.toMillis(), 1)),
        wire,
        tls == null ? null : tls.load(wire.applicationProtocol()),
        Objects.requireNonNullElse(merged.balancer, Balancer.ROUND_ROBIN).newPicker(),
        new RetryBudget(retryShare, retryBurst),
        limits,
        Math.max(Objects.requireNonNullElse(merged.connectTimeout, CONNECT_TIMEOUT).toMillis(), 1));
  }
}
