package dev.oneport.server.internal;

import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.server.internal.tls.Certificates;
import dev.oneport.server.internal.tls.TlsSniffer;
import io.netty.channel.socket.SocketChannel;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** What may come ahead of a connection's protocol: a PROXY header, and then TLS. Thread-safe. */
final class Entrance implements AutoCloseable {
  private final NetworkSettings network;
  private final @Nullable Certificates certificates;

  Entrance(Settings settings, Threads threads) {
    network = settings.network;
    certificates =
        settings.tls == null ? null : new Certificates(settings.tls, threads.prefix + "-tls");
  }

  /** On the connection's loop. */
  void setUp(ServerConnection connection) {
    Path socket = network.unixSocket();
    if (socket != null && !(connection.channel() instanceof SocketChannel)) {
      // Such a peer has no name, and each transport spells that in its own way.
      connection.peer().setAddress(UnixDomainSocketAddress.of(socket));
    }
    if (certificates != null) {
      connection.pipeline().addFirst(new TlsSniffer(connection, certificates));
    }
    if (!connection.isInternal()
        && network.proxyProtocolSenders().contains(connection.peer().address())) {
      ProxyHeader.expect(connection);
    }
  }

  @Override
  public void close() {
    if (certificates != null) {
      certificates.close();
    }
  }
}
