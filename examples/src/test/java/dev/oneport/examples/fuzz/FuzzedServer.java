package dev.oneport.examples.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.examples.proto.Demo;
import dev.oneport.examples.proto.Sample;
import dev.oneport.protocol.Authenticator;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.NetworkOptions;
import dev.oneport.server.Server;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** A server with one quick method, on a Unix socket, since TCP would run out of ports. */
final class FuzzedServer {
  static final FuzzedServer INSTANCE = new FuzzedServer();

  private static final Pattern EXCEPTION = Pattern.compile("(?m)^[\\w.$]+(Exception|Error)\\b");

  private final Path socket =
      Path.of(
          System.getProperty("java.io.tmpdir"), "oneport-fuzz-" + ProcessHandle.current().pid());

  private FuzzedServer() {
    RpcService mirror =
        RpcService.builder(Demo.getDescriptor(), "SampleService")
            .unary("Mirror", Sample.class, (cntl, request) -> request)
            .build();
    Server server =
        Server.builder()
            .host("127.0.0.1")
            .port(0)
            .ioThreads(1)
            .network(NetworkOptions.DEFAULT.withUnixSocket(socket).withXForwardedForFrom("unix"))
            .authenticator(Authenticator.Credentials::remoteAddress)
            .addService(mirror)
            .start();
    Runtime.getRuntime().addShutdownHook(new Thread(server::close));
    socket.toFile().deleteOnExit();
  }

  /** Nothing but the log tells of an exception that only closes its connection. */
  void send(byte[] input) {
    PrintStream err = System.err;
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    ByteArrayOutputStream reply = new ByteArrayOutputStream();
    System.setErr(new PrintStream(log, true, UTF_8));
    try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(socket))) {
      try {
        channel.write(ByteBuffer.wrap(input));
        channel.shutdownOutput();
        Channels.newInputStream(channel).transferTo(reply);
      } catch (IOException closedEarly) {
        reply.reset();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      System.setErr(err);
    }
    FuzzTarget.check(!EXCEPTION.matcher(log.toString(UTF_8)).find(), log.toString(UTF_8));
    FuzzTarget.check(
        !reply.toString(ISO_8859_1).contains("Internal error; the server's log"),
        "It failed inside");
  }
}
