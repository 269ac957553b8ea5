package dev.oneport.server.internal;

import dev.oneport.protocol.internal.proxy.Subnets;
import dev.oneport.protocol.internal.proxy.TrustedProxies;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What {@code NetworkOptions} holds. */
public record NetworkSettings(
    @Nullable Path unixSocket,
    Subnets proxyProtocolSenders,
    TrustedProxies trustedProxies,
    Duration leaveDelay) {
  public static final NetworkSettings DEFAULT =
      new NetworkSettings(null, Subnets.NONE, TrustedProxies.NONE, Duration.ZERO);
}
