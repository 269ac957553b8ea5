package dev.oneport.server;

import static java.util.Objects.requireNonNull;

import dev.oneport.server.internal.tls.TlsSettings;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * TLS for every protocol, on the same port as cleartext. It uses OpenSSL if netty-tcnative is on
 * the class path, and otherwise the JDK. Immutable.
 *
 * <p>The files are read when the server starts, and again whenever they change. If they cannot be
 * used then, as when one is half written, the server warns and keeps what it has.
 */
public final class TlsOptions {
  private final Path certificateChain;
  private final Path privateKey;

  // Written only between copy() and the return of the method that called it.
  private @Nullable String keyPassword;
  private @Nullable Path clientAuthorities;
  private boolean requiresClientCertificate;
  private boolean refusesCleartext;
  private boolean forcesJdk;
  private Duration reloadInterval = Duration.ofSeconds(5);

  private TlsOptions(Path certificateChain, Path privateKey) {
    this.certificateChain = requireNonNull(certificateChain, "certificateChain");
    this.privateKey = requireNonNull(privateKey, "privateKey");
  }

  /**
   * Takes two PEM files, or the same one twice: the certificate with its issuers, and its key as
   * PKCS#8, PKCS#1 or SEC 1.
   */
  public static TlsOptions of(Path certificateChain, Path privateKey) {
    return new TlsOptions(certificateChain, privateKey);
  }

  /** Returns a copy that opens an encrypted PKCS#8 key. */
  public TlsOptions withKeyPassword(String password) {
    TlsOptions copy = copy();
    copy.keyPassword = requireNonNull(password, "password");
    return copy;
  }

  /**
   * Returns a copy that serves only clients with a certificate from an authority in this PEM file.
   * That rules out cleartext. Handlers find the certificate in {@code Controller.sslSession()}.
   */
  public TlsOptions withRequiredClientCertificates(Path authorities) {
    TlsOptions copy = withOptionalClientCertificates(authorities);
    copy.requiresClientCertificate = true;
    return copy;
  }

  /** Returns a copy that asks for such a certificate, and also serves clients that have none. */
  public TlsOptions withOptionalClientCertificates(Path authorities) {
    TlsOptions copy = copy();
    copy.clientAuthorities = requireNonNull(authorities, "authorities");
    copy.requiresClientCertificate = false;
    return copy;
  }

  /** Returns a copy that refuses cleartext, except for the pages on the internal port. */
  public TlsOptions withoutCleartext() {
    TlsOptions copy = copy();
    copy.refusesCleartext = true;
    return copy;
  }

  /** Returns a copy that uses the JDK's TLS, and so its security policy, even beside OpenSSL. */
  public TlsOptions withJdkEngine() {
    TlsOptions copy = copy();
    copy.forcesJdk = true;
    return copy;
  }

  /** Returns a copy that looks for changed files this often, instead of every five seconds. */
  public TlsOptions withReloadInterval(Duration interval) {
    if (interval.toDays() > 365 || interval.isNegative() || interval.toMillis() == 0) {
      throw new IllegalArgumentException(
          "reloadInterval must be from a millisecond to a year, got " + interval);
    }
    TlsOptions copy = copy();
    copy.reloadInterval = interval;
    return copy;
  }

  TlsSettings settings() {
    return new TlsSettings(
        certificateChain,
        privateKey,
        keyPassword,
        clientAuthorities,
        requiresClientCertificate,
        refusesCleartext || requiresClientCertificate,
        forcesJdk,
        reloadInterval);
  }

  private TlsOptions copy() {
    TlsOptions copy = new TlsOptions(certificateChain, privateKey);
    copy.keyPassword = keyPassword;
    copy.clientAuthorities = clientAuthorities;
    copy.requiresClientCertificate = requiresClientCertificate;
    copy.refusesCleartext = refusesCleartext;
    copy.forcesJdk = forcesJdk;
    copy.reloadInterval = reloadInterval;
    return copy;
  }
}
