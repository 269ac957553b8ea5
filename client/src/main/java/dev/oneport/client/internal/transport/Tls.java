package dev.oneport.client.internal.transport;

import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.pem.KeyAndChain;
import dev.oneport.protocol.internal.pem.PemFile;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** How connections are secured. Immutable. */
public final class Tls {
  private final SslContext context;
  private final @Nullable String serverName;

  /**
   * Reads the PEM files. Without {@code trusted}, the JDK's authorities are.
   *
   * @throws IllegalArgumentException if a file cannot be used
   */
  public Tls(
      @Nullable Path trusted,
      @Nullable Path certificate,
      @Nullable Path key,
      @Nullable String keyPassword,
      @Nullable String serverName,
      @Nullable String applicationProtocol) {
    this.serverName = serverName;
    SslContextBuilder builder =
        SslContextBuilder.forClient()
            .sslProvider(SslProvider.JDK)
            .endpointIdentificationAlgorithm("HTTPS");
    if (trusted != null) {
      builder.trustManager(PemFile.read("authority", trusted).certificates());
    }
    if (certificate != null && key != null) {
      KeyAndChain own =
          KeyAndChain.parse(
              PemFile.read("certificate", certificate), PemFile.read("key", key), keyPassword);
      builder.keyManager(own.key(), own.chain());
    }
    if (applicationProtocol != null) {
      builder.applicationProtocolConfig(
          new ApplicationProtocolConfig(
              ApplicationProtocolConfig.Protocol.ALPN,
              ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
              ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
              applicationProtocol));
    }
    try {
      context = builder.build();
    } catch (SSLException e) {
      throw new IllegalArgumentException("Cannot set up TLS: " + e.getMessage(), e);
    }
  }

  /** Returns the name that the server's certificate must have. */
  String nameOf(InetSocketAddress address) {
    return serverName != null ? serverName : address.getHostString();
  }

  SslHandler newHandler(InetSocketAddress address) {
    SslHandler handler = context.newHandler(Buffers.ALLOCATOR, nameOf(address), address.getPort());
    handler.setHandshakeTimeoutMillis(0); // The connection has its own timer.
    handler.setCloseNotifyFlushTimeoutMillis(100);
    return handler;
  }
}
