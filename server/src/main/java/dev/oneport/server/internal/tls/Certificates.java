package dev.oneport.server.internal.tls;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.pem.KeyAndChain;
import dev.oneport.protocol.internal.pem.PemFile;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.codec.http2.Http2SecurityUtil;
import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.ClientAuth;
import io.netty.handler.ssl.OpenSsl;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslProvider;
import io.netty.handler.ssl.SupportedCipherSuiteFilter;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The TLS context for new connections, which follows the files that it is made of. Thread-safe. */
public final class Certificates implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Certificates.class);

  /** The answer only pleases clients. What they then send is sniffed as on cleartext. */
  private static final ApplicationProtocolConfig ALPN =
      new ApplicationProtocolConfig(
          ApplicationProtocolConfig.Protocol.ALPN,
          ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
          ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
          "h2",
          "http/1.1",
          "baidu_std");

  private final TlsSettings settings;
  private final Thread watcher;
  private volatile SslContext context;

  // Guarded by this.
  private String loadedText = "";
  private String lastFault = "";

  /**
   * Reads the files, and starts a thread of that name to watch them.
   *
   * @throws IllegalArgumentException if a file cannot be used
   */
  public Certificates(TlsSettings settings, String threadName) {
    this.settings = settings;
    context = requireNonNull(loadIfChanged());
    watcher = new Thread(this::watch, threadName);
    watcher.setDaemon(true);
    watcher.start();
  }

  SslHandler newHandler(ByteBufAllocator allocator) {
    return context.newHandler(allocator);
  }

  boolean refusesCleartext() {
    return settings.refusesCleartext();
  }

  /** Goes by content, as times and links tell nothing of a mounted Kubernetes secret. */
  synchronized void reload() {
    try {
      SslContext changed = loadIfChanged();
      if (changed != null) {
        context = changed;
        LOG.info("Reloaded {}", settings);
      }
      lastFault = "";
    } catch (RuntimeException e) {
      String fault = String.valueOf(e.getMessage());
      if (!fault.equals(lastFault) && !Thread.currentThread().isInterrupted()) {
        LOG.warn("Keeping the TLS certificate in use. {}", fault);
      }
      lastFault = fault;
    }
  }

  private void watch() {
    try {
      while (true) {
        Thread.sleep(settings.reloadInterval().toMillis());
        reload();
      }
    } catch (InterruptedException closed) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized @Nullable SslContext loadIfChanged() {
    PemFile chain = PemFile.read("certificate", settings.certificateChain());
    PemFile key = PemFile.read("key", settings.privateKey());
    Path authoritiesPath = settings.clientAuthorities();
    PemFile authorities =
        authoritiesPath == null ? null : PemFile.read("client authority", authoritiesPath);
    String text =
        String.join("\0", chain.text(), key.text(), authorities == null ? "" : authorities.text());
    if (text.equals(loadedText)) {
      return null;
    }
    KeyAndChain own = KeyAndChain.parse(chain, key, settings.keyPassword());
    SslContextBuilder builder =
        SslContextBuilder.forServer(own.key(), own.chain())
            .sslProvider(provider(own.key()))
            .ciphers(Http2SecurityUtil.CIPHERS, SupportedCipherSuiteFilter.INSTANCE)
            .applicationProtocolConfig(ALPN);
    if (authorities != null) {
      builder
          .trustManager(authorities.certificates())
          .clientAuth(
              settings.requiresClientCertificate() ? ClientAuth.REQUIRE : ClientAuth.OPTIONAL);
    }
    try {
      SslContext built = builder.build();
      warnIfOutOfDate(own.chain().get(0));
      loadedText = text;
      return built;
    } catch (SSLException e) {
      throw chain.fault("cannot be used: " + (e.getCause() == null ? e : e.getCause()));
    }
  }

  /** Netty's OpenSSL engine finds only RSA and EC keys. */
  private SslProvider provider(PrivateKey key) {
    boolean usual = key.getAlgorithm().equals("RSA") || key.getAlgorithm().equals("EC");
    return usual && !settings.forcesJdk() && OpenSsl.isAvailable()
        ? SslProvider.OPENSSL
        : SslProvider.JDK;
  }

  private void warnIfOutOfDate(X509Certificate certificate) {
    try {
      certificate.checkValidity();
    } catch (CertificateException e) {
      LOG.warn(
          "Clients will refuse the certificate in {}, which is valid from {} to {}",
          settings.certificateChain(),
          certificate.getNotBefore().toInstant(),
          certificate.getNotAfter().toInstant());
    }
  }

  @Override
  public void close() {
    watcher.interrupt();
    try {
      watcher.join(2000);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
