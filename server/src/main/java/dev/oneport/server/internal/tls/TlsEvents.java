package dev.oneport.server.internal.tls;

import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import javax.net.ssl.SSLException;

/** Tells a connection what its TLS handler has found. Confined to the loop. */
final class TlsEvents extends ChannelInboundHandlerAdapter {
  private static final ThrottledLog LOG = new ThrottledLog(TlsEvents.class);

  private final ServerConnection connection;
  private final SslHandler tls;
  private boolean inputEnded;

  TlsEvents(ServerConnection connection, SslHandler tls) {
    this.connection = connection;
    this.tls = tls;
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    if (event instanceof SslHandshakeCompletionEvent handshake) {
      if (handshake.isSuccess()) {
        connection.peer().setTls(tls.engine().getSession(), tls::closeOutbound);
        connection.timeouts().awaitFirstByte();
      }
    } else if (event instanceof SslCloseCompletionEvent alert) {
      if (alert.isSuccess()) {
        endInput(ctx);
      }
    } else if (event instanceof ChannelInputShutdownEvent) {
      endInput(ctx);
    } else {
      ctx.fireUserEventTriggered(event);
    }
  }

  /** A peer may send the closing alert, shut its socket, or both. */
  private void endInput(ChannelHandlerContext ctx) {
    if (connection.peer().sslSession() == null) {
      connection.cut(); // Nothing can be sent, so there is nothing to wait for.
    } else if (!inputEnded) {
      inputEnded = true;
      ctx.fireUserEventTriggered(ChannelInputShutdownEvent.INSTANCE);
      connection.loop().atRoundEnd(this::closeIfMute);
    }
  }

  /** Most engines shut both ways on the alert, and writes then fail without closing anything. */
  private void closeIfMute() {
    if (tls.engine().isOutboundDone()) {
      connection.closeAfterFlush();
    }
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    if (cause instanceof DecoderException && cause.getCause() instanceof SSLException fault) {
      LOG.warn(
          "Closing the TLS connection from {}: {}",
          connection.peer().address(),
          fault instanceof NotSslRecordException
              ? "it sent bytes that are not TLS"
              : Excerpt.of(String.valueOf(fault.getMessage())));
      connection.cut();
    } else {
      ctx.fireExceptionCaught(cause);
    }
  }
}
