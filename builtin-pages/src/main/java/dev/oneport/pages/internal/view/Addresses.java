package dev.oneport.pages.internal.view;

import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** Writes socket addresses as people type them. */
public final class Addresses {
  private Addresses() {}

  public static String text(@Nullable SocketAddress address) {
    if (address instanceof InetSocketAddress inet) {
      return NetUtil.toSocketAddressString(inet);
    }
    String other = address == null ? "" : address.toString();
    return other.isEmpty() ? "unnamed" : other;
  }
}
