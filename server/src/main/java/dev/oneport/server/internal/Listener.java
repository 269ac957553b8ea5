package dev.oneport.server.internal;

import dev.oneport.protocol.internal.buffer.Buffers;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** One listening socket. It is bound first, which settles the port, and accepts later. */
final class Listener {
  private static final WriteBufferWaterMark UNSENT_BYTES =
      new WriteBufferWaterMark(128 << 10, 256 << 10);

  private final Channel channel;
  private volatile Consumer<Channel> onAccepted = Channel::close;

  Listener(Threads threads, InetSocketAddress address) {
    if (address.isUnresolved()) {
      throw new UncheckedIOException(
          "Cannot listen on "
              + address.getHostString()
              + ": the name does not resolve; give a local name or address as the host",
          new UnknownHostException(address.getHostString()));
    }
    ChannelFuture bound =
        new ServerBootstrap()
            .group(threads.group)
            .channel(threads.epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
            .option(ChannelOption.AUTO_READ, false)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childOption(ChannelOption.ALLOCATOR, Buffers.ALLOCATOR)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true)
            .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
            .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, UNSENT_BYTES)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel accepted) {
                    onAccepted.accept(accepted);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      throw cannotBind(address, bound.cause());
    }
    channel = bound.channel();
  }

  private static UncheckedIOException cannotBind(InetSocketAddress address, Throwable cause) {
    String reason = String.valueOf(cause.getMessage());
    String message =
        "Cannot listen on "
            + address.getHostString()
            + ":"
            + address.getPort()
            + ": "
            + (reason.contains("in use")
                ? "the port is in use; stop what holds it, or choose another port (0 picks a free"
                    + " one)"
                : reason + "; choose another host or port");
    BindException failure = new BindException(reason);
    failure.initCause(cause);
    return new UncheckedIOException(message, failure);
  }

  int port() {
    return ((InetSocketAddress) channel.localAddress()).getPort();
  }

  /** Starts to accept. {@code setUp} runs on each new connection's loop. */
  void accept(Consumer<Channel> setUp) {
    onAccepted = setUp;
    channel.config().setAutoRead(true);
  }

  void close() {
    channel.close().awaitUninterruptibly(1, TimeUnit.SECONDS);
  }
}
