package dev.oneport.bench.peers;

import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.examples.proto.EchoResponse;
import io.grpc.InsecureServerCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyServerBuilder;
import io.grpc.netty.shaded.io.netty.channel.EventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.MultiThreadIoEventLoopGroup;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollIoHandler;
import io.grpc.netty.shaded.io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetSocketAddress;

/** grpc-java on native epoll, with handlers on the I/O threads. */
final class GrpcPeer {
  private GrpcPeer() {}

  static int start() throws IOException {
    EventLoopGroup loops =
        new MultiThreadIoEventLoopGroup(Peer.IO_THREADS, EpollIoHandler.newFactory());
    return NettyServerBuilder.forAddress(
            new InetSocketAddress(NetUtil.LOCALHOST4, 0), InsecureServerCredentials.create())
        .channelType(EpollServerSocketChannel.class)
        .bossEventLoopGroup(loops)
        .workerEventLoopGroup(loops)
        .directExecutor()
        .addService(
            new GrpcStubs("EchoService")
                .unary(
                    "Echo",
                    EchoRequest.getDefaultInstance(),
                    EchoResponse.getDefaultInstance(),
                    DemoMethods::echo)
                .build())
        .build()
        .start()
        .getPort();
  }
}
