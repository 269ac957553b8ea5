package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.internal.text.ThrottledLog;
import dev.oneport.protocol.wire.Protocol;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;

/**
 * Finds a connection's protocol from its first bytes, and then steps aside. The first protocol that
 * does not decline decides, so the result cannot depend on where packets are cut.
 */
public final class Sniffer extends ByteToMessageDecoder {
  private static final ThrottledLog LOG = new ThrottledLog(Sniffer.class);
  private static final int LOGGED_BYTES = 16;
  private static final byte TLS_HANDSHAKE = 0x16;

  /** Ends every pipeline, so that a fault in a protocol's handler closes its connection. */
  private static final class Backstop extends ChannelInboundHandlerAdapter {
    private final ServerConnection connection;

    Backstop(ServerConnection connection) {
      this.connection = connection;
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
      connection.fail(cause);
    }
  }

  private final ServerConnection connection;
  private final List<Protocol> protocols;
  private int candidate;

  public Sniffer(ServerConnection connection, List<Protocol> protocols) {
    this.connection = connection;
    this.protocols = protocols;
  }

  @Override
  protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
    ByteBuf head =
        in.slice(in.readerIndex(), Math.min(in.readableBytes(), Protocol.MAX_SNIFF_BYTES));
    for (; candidate < protocols.size(); candidate++) {
      Protocol protocol = protocols.get(candidate);
      Protocol.Sniff answer = protocol.sniff(head);
      if (answer == Protocol.Sniff.MINE) {
        connection.timeouts().awaitNothing();
        connection.setProtocol(protocol.name());
        protocol.install(connection);
        ctx.pipeline().addLast(new Backstop(connection)).remove(this);
        return;
      }
      if (answer == Protocol.Sniff.NEED_MORE && head.readableBytes() < Protocol.MAX_SNIFF_BYTES) {
        connection.timeouts().awaitHead();
        return;
      }
    }
    connection.server().stats().unknownProtocols().increment();
    LOG.warn(
        in.getByte(in.readerIndex()) == TLS_HANDSHAKE
            ? "Closing the connection from {}: 0x{} looks like TLS, and the server has no"
                + " certificate"
            : "Closing the connection from {}: no protocol starts with 0x{}",
        connection.peer().address(),
        ByteBufUtil.hexDump(in, in.readerIndex(), Math.min(in.readableBytes(), LOGGED_BYTES)));
    in.skipBytes(in.readableBytes());
    ctx.close();
  }

  @Override
  protected void decodeLast(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
    // These bytes have been judged, and no more will come.
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    connection.fail(cause);
  }
}
