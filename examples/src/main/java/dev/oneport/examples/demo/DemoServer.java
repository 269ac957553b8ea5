package dev.oneport.examples.demo;

import dev.oneport.examples.filters.TimingFilter;
import dev.oneport.examples.hello.HelloServer;
import dev.oneport.examples.notes.NotesServer;
import dev.oneport.examples.users.UsersApi;
import dev.oneport.pages.PageOptions;
import dev.oneport.protocol.Limit;
import dev.oneport.server.Server;
import dev.oneport.server.TlsOptions;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;

/** Serves the services of demo.proto until SIGTERM or Ctrl-C. */
public final class DemoServer {
  private DemoServer() {}

  /** Runs the demo; {@code --help} lists the options. */
  public static void main(String[] arguments) {
    // The server owns its buffers, so Netty's sampling for leaks would cost time for nothing.
    System.getProperties().putIfAbsent("io.netty.leakDetection.level", "disabled");
    try {
      DemoOptions options = new DemoOptions(arguments);
      if (options.has("--help")) {
        System.out.println(DemoOptions.USAGE);
        return;
      }
      try (Server server = builder(options).start()) {
        greet(server);
        server.runUntilAskedToQuit();
      }
    } catch (IllegalArgumentException | UncheckedIOException e) {
      System.err.println(e.getMessage());
      System.exit(2);
    }
  }

  /** Starts the demo in this process, as that command line would. */
  public static Server start(String... arguments) {
    return builder(new DemoOptions(arguments)).start();
  }

  private static Server.Builder builder(DemoOptions options) {
    Server.Builder builder =
        Server.builder()
            .host("127.0.0.1")
            .registerFilter("timing", new TimingFilter())
            .addService(EchoServices.echo(options.has("--non-blocking")))
            .addService(EchoServices.sample())
            .addService(HelloServer.greeter(), "/v1/greet => Greet")
            .addService(NotesServer.service())
            .addService(HttpServices.http())
            .addService(HttpServices.file())
            .addRoutes(new UsersApi().group())
            .addService(HttpServices.queue(), HttpServices.QUEUE_MAPPINGS);
    // A file may name any host, so it has to allow the admin actions itself.
    boolean local =
        options.text("--host").map(DemoServer::isLoopback).orElse(!options.has("--config"));
    builder.pages(PageOptions.DEFAULT.withAdminActions(local));
    options.text("--config").map(Path::of).ifPresent(builder::config); // The other options beat it.
    options.text("--host").ifPresent(builder::host);
    options.number("--port").ifPresent(builder::port);
    tls(options).ifPresent(builder::tls);
    options.number("--internal-port").ifPresent(builder::internalPort);
    options
        .number("--max-body-bytes")
        .ifPresent(bytes -> builder.limit(Limit.MAX_BODY_BYTES, bytes));
    return builder;
  }

  private static Optional<TlsOptions> tls(DemoOptions options) {
    if (options.has("--tls-cert") != options.has("--tls-key")) {
      throw new IllegalArgumentException("--tls-cert and --tls-key go together");
    }
    return options
        .text("--tls-cert")
        .map(
            cert -> TlsOptions.of(Path.of(cert), Path.of(options.text("--tls-key").orElseThrow())));
  }

  private static boolean isLoopback(String host) {
    InetAddress address = new InetSocketAddress(host, 0).getAddress();
    return address != null && address.isLoopbackAddress();
  }

  private static void greet(Server server) {
    InetAddress bound = server.address().getAddress();
    String host = bound.isAnyLocalAddress() ? "localhost" : bound.getHostAddress();
    String beforePort = (host.contains(":") ? "[" + host + "]" : host) + ":";
    String address = beforePort + server.port();
    String pages = server.internalPort() < 0 ? address : beforePort + server.internalPort();
    System.out.println(
        """
        Oneport is serving on ADDRESS with TRANSPORT. Try:
          curl -d '{"message":"hello"}' ADDRESS/EchoService/Echo
          curl --http2-prior-knowledge ADDRESS/v1/queue/stats/today
          curl 'ADDRESS/v1/samples/hello?big=42'
          curl PAGES/status
        or browse http://PAGES/status\
        """
            .replace("PAGES", pages)
            .replace("TRANSPORT", server.transport())
            .replace("ADDRESS", address));
  }
}
