package dev.oneport.server.internal;

import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.proxy.Subnets;
import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.haproxy.HAProxyCommand;
import io.netty.handler.codec.haproxy.HAProxyMessage;
import io.netty.handler.codec.haproxy.HAProxyMessageDecoder;
import io.netty.util.ReferenceCountUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;

/** Gives a connection the address in its PROXY header, and then steps aside. Confined. */
final class ProxyHeader extends ChannelInboundHandlerAdapter {
  private static final ThrottledLog LOG = new ThrottledLog(ProxyHeader.class);
  private static final int MAX_EXTENSION_BYTES = 4096;

  private final ServerConnection connection;

  private ProxyHeader(ServerConnection connection) {
    this.connection = connection;
  }

  /** Puts the header's decoder ahead of everything else, TLS included. */
  static void expect(ServerConnection connection) {
    connection
        .pipeline()
        .addFirst(new HAProxyMessageDecoder(MAX_EXTENSION_BYTES), new ProxyHeader(connection));
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    if (!(message instanceof HAProxyMessage header)) {
      ReferenceCountUtil.release(message); // What followed a bad header.
      return;
    }
    try {
      // A proxy's own health checks name no client.
      String source = header.command() == HAProxyCommand.PROXY ? header.sourceAddress() : null;
      InetAddress address = source == null ? null : Subnets.literal(source);
      if (address != null) {
        connection.peer().setAddress(new InetSocketAddress(address, header.sourcePort()));
      }
    } finally {
      header.release();
    }
    connection.timeouts().awaitFirstByte();
    ctx.pipeline().remove(this);
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) {
    connection.timeouts().awaitHead();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    if (!(cause instanceof IOException)) {
      // The decoder's text quotes the bytes, which may be a request with its credentials.
      LOG.warn(
          "Closing the connection from {}: it is listed as a sender of the PROXY protocol, and"
              + " did not start with a valid header",
          connection.peer().address());
    }
    connection.cut();
  }
}
