package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import dev.oneport.client.internal.transport.Tls;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * How a {@link Channel} uses TLS. The server's certificate and name are always verified. Immutable.
 */
public final class ClientTls {
  /** Trusts the JDK's authorities, and expects the host name in the target. */
  public static final ClientTls DEFAULT = new ClientTls(null, null, null, null);

  private final @Nullable Path trusted;
  private final @Nullable Path certificate;
  private final @Nullable Path key;
  private final @Nullable String serverName;

  private ClientTls(
      @Nullable Path trusted,
      @Nullable Path certificate,
      @Nullable Path key,
      @Nullable String serverName) {
    this.trusted = trusted;
    this.certificate = certificate;
    this.key = key;
    this.serverName = serverName;
  }

  /** Returns a copy that trusts only the certificates in that PEM file. */
  public ClientTls withTrustedCertificates(Path pem) {
    return new ClientTls(requireNonNull(pem, "pem"), certificate, key, serverName);
  }

  /** Returns a copy that presents a certificate chain. The key is unencrypted PKCS #8 in PEM. */
  public ClientTls withClientCertificate(Path chainPem, Path keyPem) {
    return new ClientTls(
        trusted,
        requireNonNull(chainPem, "chainPem"),
        requireNonNull(keyPem, "keyPem"),
        serverName);
  }

  /** Returns a copy that asks for and expects this name, whatever the server's address. */
  public ClientTls withServerName(String name) {
    if (name.isBlank()) {
      throw new IllegalArgumentException("The server name must not be empty");
    }
    return new ClientTls(trusted, certificate, key, name);
  }

  Tls load(@Nullable String applicationProtocol) {
    return new Tls(trusted, certificate, key, serverName, applicationProtocol);
  }
}
