package dev.oneport.client;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The channel-wide settings that code and a configuration file can both give, as one of them has.
 * Null is not set. Not thread-safe.
 */
final class ChannelLayer {
  @Nullable String target;
  @Nullable ChannelProtocol protocol;
  @Nullable Balancer balancer;
  @Nullable Duration connectTimeout;
  CallOptions options = CallOptions.DEFAULT;

  /** Returns these settings, and those of {@code earlier} where these have none. */
  ChannelLayer over(ChannelLayer earlier) {
    ChannelLayer both = new ChannelLayer();
    both.target = target != null ? target : earlier.target;
    both.protocol = protocol != null ? protocol : earlier.protocol;
    both.balancer = balancer != null ? balancer : earlier.balancer;
    both.connectTimeout = connectTimeout != null ? connectTimeout : earlier.connectTimeout;
    both.options = options.within(earlier.options);
    return both;
  }
}
