package dev.oneport.protocol.internal.proxy;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.Metadata;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * HTTP proxies, and the one header in which they name their clients. The other header is never
 * read, because a proxy passes it on as the client wrote it.
 */
public record TrustedProxies(Subnets peers, boolean sendForwarded) {
  public static final TrustedProxies NONE = new TrustedProxies(Subnets.NONE, false);

  private static final Pattern FOR =
      Pattern.compile("(?:^|;)\\s*for=\"?([^\";]*)", Pattern.CASE_INSENSITIVE);
  private static final Pattern WITH_PORT = Pattern.compile("(\\[[^\\]]*\\]|[^:]*):([\\w.-]+)");
  private static final Pattern PORT = Pattern.compile("\\d{1,5}");

  /** No real entry is longer, and a peer's text should not cost more than this to read. */
  private static final int MAX_ENTRY_CHARS = 1024;

  /**
   * Returns the last hop that is not a trusted proxy. Each proxy appends its peer, so the header is
   * read from the right, and whatever stands to the left of that hop is the client's own claim.
   */
  public SocketAddress clientOf(SocketAddress peer, Metadata headers) {
    String hops = headers.get(sendForwarded ? "forwarded" : "x-forwarded-for");
    SocketAddress client = peer;
    for (int end = hops == null ? 0 : hops.length(); end > 0 && peers.contains(client); ) {
      int comma = requireNonNull(hops).lastIndexOf(',', end - 1);
      SocketAddress earlier =
          end - comma > MAX_ENTRY_CHARS ? null : parse(hops.substring(comma + 1, end).strip());
      if (earlier == null) {
        break;
      }
      client = earlier;
      end = comma;
    }
    return client;
  }

  private @Nullable SocketAddress parse(String entry) {
    String node = entry;
    if (sendForwarded) {
      Matcher parameter = FOR.matcher(entry);
      node = parameter.find() ? parameter.group(1).strip() : "";
    }
    int port = 0;
    Matcher parts = WITH_PORT.matcher(node);
    if (parts.matches()) {
      node = parts.group(1);
      port = PORT.matcher(parts.group(2)).matches() ? Integer.parseInt(parts.group(2)) : 0;
    }
    InetAddress address = Subnets.literal(node);
    return address == null || port > 65_535 ? null : new InetSocketAddress(address, port);
  }
}
