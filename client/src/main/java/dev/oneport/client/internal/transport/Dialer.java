package dev.oneport.client.internal.transport;

import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.thread.IoLoop;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What all connections of a channel share. {@code connectMillis} covers the handshakes too. */
public record Dialer(
    IoLoop loop, boolean epoll, String target, @Nullable Tls tls, long connectMillis) {
  private static final WriteBufferWaterMark UNSENT_BYTES =
      new WriteBufferWaterMark(128 << 10, 256 << 10);

  /** Returns an address as {@code host:port}, with the host as the user gave it. */
  private static String text(InetSocketAddress address) {
    return NetUtil.toSocketAddressString(address.getHostString(), address.getPort());
  }

  /** Returns HTTP's name for the server. */
  public String authority(InetSocketAddress address) {
    return tls == null
        ? text(address)
        : NetUtil.toSocketAddressString(tls.nameOf(address), address.getPort());
  }

  /** {@code address} has been resolved. */
  ChannelFuture connect(InetSocketAddress address, Consumer<Channel> setUp) {
    return new Bootstrap()
        .group(loop.eventLoop())
        .channel(epoll ? EpollSocketChannel.class : NioSocketChannel.class)
        .disableResolver()
        .option(ChannelOption.ALLOCATOR, Buffers.ALLOCATOR)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, 0)
        .option(ChannelOption.TCP_NODELAY, true)
        .option(ChannelOption.SO_KEEPALIVE, true)
        .option(ChannelOption.WRITE_BUFFER_WATER_MARK, UNSENT_BYTES)
        .handler(
            new ChannelInitializer<>() {
              @Override
              protected void initChannel(Channel created) {
                setUp.accept(created);
              }
            })
        .connect(address);
  }
}
