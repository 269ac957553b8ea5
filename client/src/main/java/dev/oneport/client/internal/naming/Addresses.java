package dev.oneport.client.internal.naming;

import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.util.NetUtil;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads {@code host:port}. */
final class Addresses {
  private static final Pattern HOST_AND_PORT =
      Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([\\w.-]+)):(\\d{1,5})");

  private Addresses() {}

  /** Returns the address, resolved only if the host is a literal. Never asks DNS. */
  static InetSocketAddress parse(String text) {
    Matcher parts = HOST_AND_PORT.matcher(text);
    int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
    if (port < 1 || port > 65_535) {
      throw malformed(text);
    }
    String host = parts.group(1) != null ? parts.group(1) : parts.group(2);
    InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
    if (literal == null && parts.group(1) != null) {
      throw malformed(text);
    }
    return literal == null
        ? InetSocketAddress.createUnresolved(host, port)
        : new InetSocketAddress(literal, port);
  }

  private static IllegalArgumentException malformed(String text) {
    return new IllegalArgumentException(
        "\""
            + Excerpt.of(text)
            + "\" is not host:port or [IPv6]:port, with a port from 1 to 65535");
  }
}
