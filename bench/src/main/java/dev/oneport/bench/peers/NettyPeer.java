package dev.oneport.bench.peers;

import dev.oneport.bench.load.Wire;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.HttpResponseEncoder;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Netty's codecs with no framework: the floor for a server built on them. It sends a request's
 * payload back without parsing it, and keeps no limits or statistics.
 */
public final class NettyPeer implements AutoCloseable {
  private final EventLoopGroup loops =
      new MultiThreadIoEventLoopGroup(Peer.IO_THREADS, EpollIoHandler.newFactory());
  private final Channel listener;

  /** Starts serving one protocol without TLS. */
  public NettyPeer(Wire wire) throws IOException {
    this(wire, null);
  }

  NettyPeer(Wire wire, Peer.@Nullable Tls tls) throws IOException {
    SslContext ssl =
        tls == null ? null : SslContextBuilder.forServer(tls.certificate(), tls.key()).build();
    listener =
        new ServerBootstrap()
            .group(loops)
            .channel(EpollServerSocketChannel.class)
            .childHandler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    ChannelPipeline pipeline = channel.pipeline();
                    if (ssl != null) {
                      pipeline.addLast(ssl.newHandler(channel.alloc()));
                    }
                    switch (wire) {
                      case BAIDU_STD -> pipeline.addLast(new BareBaiduStd());
                      case HTTP1 ->
                          pipeline.addLast(
                              new HttpResponseEncoder(),
                              new HttpRequestDecoder(
                                  new HttpDecoderConfig().setMaxChunkSize(Peer.MAX_MESSAGE_BYTES)),
                              new BareHttp1());
                      case GRPC -> pipeline.addLast(BareGrpc.newHandler());
                    }
                  }
                })
            .bind(Peer.HOST, 0)
            .syncUninterruptibly()
            .channel();
  }

  /** Returns the port that it listens on. */
  public int port() {
    return ((InetSocketAddress) listener.localAddress()).getPort();
  }

  @Override
  public void close() {
    loops.shutdownGracefully(0, 0, TimeUnit.SECONDS).syncUninterruptibly();
  }
}
