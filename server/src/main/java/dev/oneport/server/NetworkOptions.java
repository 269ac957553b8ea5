package dev.oneport.server;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.proxy.Subnets;
import dev.oneport.protocol.internal.proxy.TrustedProxies;
import dev.oneport.server.internal.NetworkSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * How a server sits behind proxies and balancers. Immutable.
 *
 * <p>A proxy is given as an IP address, a range such as {@code 10.0.0.0/8}, or {@code unix} for all
 * peers of the Unix socket.
 */
public final class NetworkOptions {
  /** Has no Unix socket, believes no proxy, and leaves at once. */
  public static final NetworkOptions DEFAULT = new NetworkOptions(NetworkSettings.DEFAULT);

  final NetworkSettings settings;

  NetworkOptions(NetworkSettings settings) {
    this.settings = settings;
  }

  /**
   * Returns a copy that listens on this path as well as on the port. A socket left by a dead
   * process is replaced, and closing the server deletes the file.
   */
  public NetworkOptions withUnixSocket(Path path) {
    return new NetworkOptions(
        new NetworkSettings(
            requireNonNull(path, "path"),
            settings.proxyProtocolSenders(),
            settings.trustedProxies(),
            settings.leaveDelay()));
  }

  /**
   * Returns a copy for which connections from these proxies must start with a PROXY header, of
   * version 1 or 2, whose source becomes the caller's address. Other peers cannot send one.
   */
  public NetworkOptions withProxyProtocolFrom(String... proxies) {
    return new NetworkOptions(
        new NetworkSettings(
            settings.unixSocket(),
            subnets(proxies),
            settings.trustedProxies(),
            settings.leaveDelay()));
  }

  /** Returns a copy that takes the caller's address from these proxies' X-Forwarded-For. */
  public NetworkOptions withXForwardedForFrom(String... proxies) {
    return with(new TrustedProxies(subnets(proxies), false));
  }

  /** As {@link #withXForwardedForFrom}, and in its place, for RFC 7239's Forwarded header. */
  public NetworkOptions withForwardedFrom(String... proxies) {
    return with(new TrustedProxies(subnets(proxies), true));
  }

  /**
   * Returns a copy that, on close, goes on serving for this long with its health checks failing, so
   * that balancers can move away before it stops accepting.
   */
  public NetworkOptions withLeaveDelay(Duration delay) {
    if (delay.isNegative() || delay.toHours() > 0) {
      throw new IllegalArgumentException(
          "leaveDelay must be from 0 to under an hour, got " + delay);
    }
    return new NetworkOptions(
        new NetworkSettings(
            settings.unixSocket(),
            settings.proxyProtocolSenders(),
            settings.trustedProxies(),
            delay));
  }

  private NetworkOptions with(TrustedProxies trusted) {
    return new NetworkOptions(
        new NetworkSettings(
            settings.unixSocket(),
            settings.proxyProtocolSenders(),
            trusted,
            settings.leaveDelay()));
  }

  private static Subnets subnets(String... proxies) {
    if (proxies.length == 0) {
      throw new IllegalArgumentException("Name at least one proxy, such as 10.0.0.0/8");
    }
    return new Subnets(List.of(proxies));
  }
}
