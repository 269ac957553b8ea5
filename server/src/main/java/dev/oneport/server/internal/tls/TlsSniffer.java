package dev.oneport.server.internal.tls;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.text.ThrottledLog;
import dev.oneport.protocol.wire.Protocol;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.ssl.SslHandler;
import java.util.List;

/** Tells TLS from cleartext by a connection's first two bytes, and then steps aside. */
public final class TlsSniffer extends ByteToMessageDecoder {
  private static final ThrottledLog LOG = new ThrottledLog(TlsSniffer.class);
  private static final byte[] HANDSHAKE_RECORD = {0x16, 0x03};

  /** How long a cut connection waits to send its closing alert to a peer that does not read. */
  private static final long ALERT_MILLIS = 100;

  /** Any client can show this to its user, though only HTTP's will understand it. */
  private static final byte[] USE_TLS =
      """
      HTTP/1.1 400 Bad Request\r
      content-type: text/plain\r
      content-length: 27\r
      connection: close\r
      \r
      This port serves only TLS.
      """
          .getBytes(US_ASCII);

  private final ServerConnection connection;
  private final Certificates certificates;

  /** Add it ahead of the connection's other handlers. */
  public TlsSniffer(ServerConnection connection, Certificates certificates) {
    this.connection = connection;
    this.certificates = certificates;
  }

  @Override
  protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
    Protocol.Sniff answer = Protocol.Sniff.ofPrefix(in, HANDSHAKE_RECORD);
    if (answer == Protocol.Sniff.NOT_MINE) {
      if (certificates.refusesCleartext() && connection.isInternal()) {
        connection.peer().confineToPages();
      } else if (certificates.refusesCleartext()) {
        LOG.warn(
            "Refusing cleartext from {}: the port serves only TLS", connection.peer().address());
        connection.writer().send(Unpooled.wrappedBuffer(USE_TLS));
        connection.closeAfterFlush();
      }
      ctx.pipeline().remove(this);
      return;
    }
    connection.timeouts().awaitHead();
    if (answer == Protocol.Sniff.MINE) {
      SslHandler tls = certificates.newHandler(ctx.alloc());
      tls.setHandshakeTimeoutMillis(0); // The head timeout covers it.
      tls.setCloseNotifyFlushTimeoutMillis(ALERT_MILLIS);
      ctx.pipeline()
          .addAfter(ctx.name(), null, new TlsEvents(connection, tls))
          .replace(this, null, tls);
    }
  }

  @Override
  protected void decodeLast(ChannelHandlerContext ctx, ByteBuf in, List<Object> out) {
    in.skipBytes(in.readableBytes()); // Undecided bytes must not pass for cleartext.
  }
}
