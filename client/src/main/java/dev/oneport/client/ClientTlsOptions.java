package dev.oneport.client;

import static java.util.Objects.requireNonNull;

import dev.oneport.client.internal.transport.Tls;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How a {@link Channel} uses TLS. The server's certificate and name are always verified. Immutable.
 */
public final class ClientTlsOptions {
  /** Trusts the JDK's authorities, and expects the host name in the target. */
  public static final ClientTlsOptions DEFAULT = new ClientTlsOptions();

  // Written only between copy() and the return of the method that called it.
  private @Nullable Path trusted;
  private @Nullable Path certificate;
  private @Nullable Path key;
  private @Nullable String keyPassword;
  private @Nullable String serverName;

  private ClientTlsOptions() {}

  /** Returns a copy that trusts only the certificates in that PEM file. */
  public ClientTlsOptions withTrustedCertificates(Path authorities) {
    return copy(tls -> tls.trusted = requireNonNull(authorities, "authorities"));
  }

  /** Returns a copy that presents a certificate. Both files are PEM, and may be the same. */
  public ClientTlsOptions withClientCertificate(Path certificateChain, Path privateKey) {
    return copy(
        tls -> {
          tls.certificate = requireNonNull(certificateChain, "certificateChain");
          tls.key = requireNonNull(privateKey, "privateKey");
        });
  }

  /** Returns a copy that opens an encrypted PKCS #8 key with this password. */
  public ClientTlsOptions withKeyPassword(String password) {
    return copy(tls -> tls.keyPassword = requireNonNull(password, "password"));
  }

  /** Returns a copy that asks for and expects this name, whatever the server's address. */
  public ClientTlsOptions withServerName(String name) {
    if (name.isBlank()) {
      throw new IllegalArgumentException("The server name must not be empty");
    }
    return copy(tls -> tls.serverName = name);
  }

  Tls load(@Nullable String applicationProtocol) {
    return new Tls(trusted, certificate, key, keyPassword, serverName, applicationProtocol);
  }

  private ClientTlsOptions copy(Consumer<ClientTlsOptions> change) {
    ClientTlsOptions copy = new ClientTlsOptions();
    copy.trusted = trusted;
    copy.certificate = certificate;
    copy.key = key;
    copy.keyPassword = keyPassword;
    copy.serverName = serverName;
    change.accept(copy);
    return copy;
  }
}
