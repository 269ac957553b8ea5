package dev.oneport.examples.operations;

import static java.util.Objects.requireNonNull;

import dev.oneport.examples.hello.HelloServer;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.server.NetworkOptions;
import dev.oneport.server.Server;
import dev.oneport.server.TlsOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;

/** Serves a greeter over TLS to known users, behind a proxy and under an adaptive limit. */
public final class GuardedServer {
  private GuardedServer() {}

  /** Runs the server, which needs the two PEM files and a token in {@code ADMIN_TOKEN}. */
  public static void main(String[] arguments) {
    String token = requireNonNull(System.getenv("ADMIN_TOKEN"), "Set ADMIN_TOKEN");
    Map<String, String> users = Map.of("Bearer " + token, "admin");
    try (Server server =
        Server.builder()
            .tls(TlsOptions.of(Path.of("/etc/tls/tls.crt"), Path.of("/etc/tls/tls.key")))
            .authenticator(credentials -> users.get(credentials.data().toStringUtf8()))
            .concurrencyLimit(ConcurrencyLimit.ADAPTIVE)
            .network(
                NetworkOptions.DEFAULT
                    .withXForwardedForFrom("10.0.0.0/8")
                    .withLeaveDelay(Duration.ofSeconds(10)))
            .addService(HelloServer.greeter())
            .start()) {
      server.runUntilAskedToQuit();
    }
  }
}
