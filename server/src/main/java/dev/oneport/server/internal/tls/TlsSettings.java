package dev.oneport.server.internal.tls;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** What {@code TlsOptions} holds. */
public record TlsSettings(
    Path certificateChain,
    Path privateKey,
    @Nullable String keyPassword,
    @Nullable Path clientAuthorities,
    boolean requiresClientCertificate,
    boolean refusesCleartext,
    boolean forcesJdk,
    Duration reloadInterval) {
  /** Leaves out the password. */
  @Override
  public String toString() {
    return "TLS with " + certificateChain;
  }
}
