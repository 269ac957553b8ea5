package dev.oneport.server.internal;

import dev.oneport.protocol.internal.buffer.Buffers;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.channel.epoll.EpollServerDomainSocketChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.nio.NioServerDomainSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.unix.DomainSocketAddress;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** One listening socket. It is bound first, which settles the port, and accepts later. */
final class Listener {
  private static final WriteBufferWaterMark UNSENT_BYTES =
      new WriteBufferWaterMark(128 << 10, 256 << 10);

  private final Channel channel;
  private volatile Consumer<Channel> onAccepted = Channel::close;

  private Listener(
      ServerBootstrap bootstrap, Threads threads, SocketAddress address, Doorman doorman)
      throws BindException {
    ChannelFuture bound =
        bootstrap
            .group(threads.group)
            .option(ChannelOption.AUTO_READ, false)
            .handler(doorman)
            .childOption(ChannelOption.ALLOCATOR, Buffers.ALLOCATOR)
            .childOption(ChannelOption.WRITE_BUFFER_WATER_MARK, UNSENT_BYTES)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel accepted) {
                    doorman.watch(accepted);
                    onAccepted.accept(accepted);
                  }
                })
            .bind(address)
            .awaitUninterruptibly();
    if (!bound.isSuccess()) {
      BindException failure = new BindException(String.valueOf(bound.cause().getMessage()));
      failure.initCause(bound.cause());
      throw failure;
    }
    channel = bound.channel();
  }

  static Listener onPort(Threads threads, InetSocketAddress address, Doorman doorman) {
    if (address.isUnresolved()) {
      throw cannotListen(
          address.getHostString(),
          "the name does not resolve; give a local name or address as the host",
          new UnknownHostException(address.getHostString()));
    }
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .channel(threads.epoll ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
            .childOption(ChannelOption.TCP_NODELAY, true)
            .childOption(ChannelOption.SO_KEEPALIVE, true);
    try {
      return new Listener(bootstrap, threads, address, doorman);
    } catch (BindException e) {
      throw cannotListen(
          NetUtil.toSocketAddressString(address.getHostString(), address.getPort()),
          String.valueOf(e.getMessage()).contains("in use")
              ? "the port is in use; stop what holds it, or choose another port (0 picks a free"
                  + " one)"
              : e.getMessage() + "; choose another host or port",
          e);
    }
  }

  /** Netty deletes the socket's file on close. */
  static Listener onUnixSocket(Threads threads, Path path, Doorman doorman) {
    ServerBootstrap bootstrap =
        new ServerBootstrap()
            .channel(
                threads.epoll
                    ? EpollServerDomainSocketChannel.class
                    : NioServerDomainSocketChannel.class);
    if (threads.epoll) { // Netty's NIO channel for Unix sockets lacks the option.
      bootstrap.childOption(ChannelOption.ALLOW_HALF_CLOSURE, true);
    }
    SocketAddress address =
        threads.epoll ? new DomainSocketAddress(path.toString()) : UnixDomainSocketAddress.of(path);
    try {
      SocketFile.makeRoom(path);
      return new Listener(bootstrap, threads, address, doorman);
    } catch (IOException e) {
      throw cannotListen(path.toString(), e.getMessage() + "; choose another path", e);
    }
  }

  private static UncheckedIOException cannotListen(String where, String why, IOException cause) {
    return new UncheckedIOException("Cannot listen on " + where + ": " + why, cause);
  }

  InetSocketAddress address() {
    return (InetSocketAddress) channel.localAddress();
  }

  int port() {
    return address().getPort();
  }

  /** Starts to accept. {@code setUp} runs on each new connection's loop. */
  void accept(Consumer<Channel> setUp) {
    onAccepted = setUp;
    channel.config().setAutoRead(true);
  }

  void close() {
    channel.close().awaitUninterruptibly(1, TimeUnit.SECONDS);
    // NIO goes on listening until its selector has turned again, which a timer waits for.
    channel
        .eventLoop()
        .schedule(() -> {}, 1, TimeUnit.MILLISECONDS)
        .awaitUninterruptibly(1, TimeUnit.SECONDS);
  }
}
