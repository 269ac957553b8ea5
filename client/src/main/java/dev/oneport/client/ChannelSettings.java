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

  @Nullable String target;
  @Nullable String name;
  ChannelProtocol protocol = ChannelProtocol.BAIDU_STD;
  Balancer balancer = Balancer.ROUND_ROBIN;
  @Nullable ClientTls tls;
  @Nullable Supplier<String> credentials;
  Duration connectTimeout = Duration.ofSeconds(5);
  Duration refreshInterval = Duration.ofSeconds(5);
  double retryShare = 0.1;
  int retryBurst = 100;
  Limits limits = Limits.DEFAULT.with(Limit.MAX_QUEUED_CALLS, MAX_CALLS);
  ExtensionRegistry extensions = ExtensionRegistry.getEmptyRegistry();
  @Nullable Path configFile;
  CallOptions options = CallOptions.DEFAULT;
  final Map<String, CallOptions> optionsByName = new HashMap<>();
  final Map<String, Target.Scheme> schemes = new HashMap<>();
  final Registry<ClientFilter> filters = new Registry<>("client filter");
  final Registry<ClientStreamFilter> streamFilters = new Registry<>("client stream filter");

  /** Checks everything, and starts nothing. */
  Engine.Parts parts(ChannelConfig config) {
    String chosen = config.target != null ? config.target : target;
    if (chosen == null) {
      throw new IllegalArgumentException(
          "The channel has no target; give target(\"host:port\"), or name() an entry of"
              + " client.service that has one");
    }
    Codecs codecs = Codecs.of(limits, TypeRegistry.getEmptyTypeRegistry(), extensions);
    Wire wire =
        switch (Objects.requireNonNullElse(config.protocol, protocol)) {
          case BAIDU_STD -> new BaiduWire(codecs, limits);
          case GRPC -> new GrpcWire(codecs, limits);
        };
    return new Engine.Parts(
        name != null ? name : chosen,
        chosen,
        Target.parse(chosen, schemes, Math.max(refreshInterval.toMillis(), 1)),
        wire,
        tls == null ? null : tls.load(wire.applicationProtocol()),
        balancer(config).newPicker(),
        new RetryBudget(retryShare, retryBurst),
        limits,
        Math.max(Objects.requireNonNullElse(config.connectTimeout, connectTimeout).toMillis(), 1));
  }

  Balancer balancer(ChannelConfig config) {
    return Objects.requireNonNullElse(config.balancer, balancer);
  }
}
