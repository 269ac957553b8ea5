package dev.oneport.protocol.internal.call;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.socket.DuplexChannel;
import java.net.SocketAddress;
import java.util.function.Supplier;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * Who is at the other end of a connection. Set on its loop before the first call; read anywhere.
 */
public final class Peer {
  private volatile SocketAddress address;
  private volatile @Nullable SSLSession sslSession;
  private @Nullable Supplier<ChannelFuture> endTls;
  private boolean pagesOnly;

  Peer(SocketAddress address) {
    this.address = address;
  }

  public SocketAddress address() {
    return address;
  }

  /** Replaces the socket's address by the one that a proxy announced. */
  public void setAddress(SocketAddress address) {
    this.address = address;
  }

  public @Nullable SSLSession sslSession() {
    return sslSession;
  }

  /** Records a finished handshake. {@code endTls} sends TLS's closing alert. */
  public void setTls(SSLSession session, Supplier<ChannelFuture> endTls) {
    sslSession = session;
    this.endTls = endTls;
  }

  /** Keeps the peer from users' methods, as it lacks the TLS that they need. */
  public void confineToPages() {
    pagesOnly = true;
  }

  boolean isConfinedToPages() {
    return pagesOnly;
  }

  /** Tells the peer that nothing more will come, while it can still send. */
  void endOutput(Channel channel) {
    ChannelFuture alerted = endTls == null ? channel.newSucceededFuture() : endTls.get();
    alerted.addListener(
        done -> {
          if (channel instanceof DuplexChannel duplex && duplex.isActive()) {
            duplex.shutdownOutput();
          }
        });
  }
}
