package dev.oneport.pages.internal.page;

import dev.oneport.pages.internal.view.Values;
import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.epoll.EpollTcpInfo;
import io.netty.channel.unix.UnixChannel;
import org.jspecify.annotations.Nullable;

/** What native epoll can tell of a socket, and NIO cannot. Any thread. */
final class Sockets {
  private Sockets() {}

  static @Nullable Integer descriptor(Channel channel) {
    return channel instanceof UnixChannel unix ? unix.fd().intValue() : null;
  }

  static @Nullable Long roundTripMicros(Channel channel) {
    EpollTcpInfo info = tcpInfo(channel);
    return info == null ? null : info.rtt();
  }

  /** Returns the round-trip time and its variation in milliseconds, as brpc writes them. */
  static @Nullable String roundTripText(Channel channel) {
    EpollTcpInfo info = tcpInfo(channel);
    return info == null
        ? null
        : Values.text(info.rtt() / 1e3) + "/" + Values.text(info.rttvar() / 1e3);
  }

  private static @Nullable EpollTcpInfo tcpInfo(Channel channel) {
    try {
      return channel instanceof EpollSocketChannel tcp && tcp.isOpen() ? tcp.tcpInfo() : null;
    } catch (ChannelException closedMeanwhile) {
      return null;
    }
  }
}
