package dev.oneport.server.ops;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.oneport.server.Server;
import dev.oneport.server.TlsOptions;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.TestCertificates;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.stream.Collectors;

/** Shorthands for the tests of this package. */
final class Ops {
  private Ops() {}

  static Target target(Server server) {
    return Target.of(server.port(), "fixture.Fixture");
  }

  static TlsOptions tls(String certificate, String key) {
    return TlsOptions.of(TestCertificates.path(certificate), TestCertificates.path(key));
  }

  static Socket connect(Server server) throws IOException {
    Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
    socket.setSoTimeout(30_000);
    socket.setTcpNoDelay(true);
    return socket;
  }

  /** Sends a byte per char, and returns all that comes before the server closes. */
  static String exchange(Server server, String request) throws IOException {
    try (Socket socket = connect(server)) {
      socket.getOutputStream().write(request.getBytes(ISO_8859_1));
      return readToEnd(socket);
    }
  }

  static String readToEnd(Socket socket) throws IOException {
    ByteArrayOutputStream received = new ByteArrayOutputStream();
    try {
      socket.getInputStream().transferTo(received);
    } catch (SocketException reset) {
      received.flush();
    }
    return received.toString(ISO_8859_1);
  }

  static String get(String path, String... headers) {
    return "GET "
        + path
        + " HTTP/1.1\r\nHost: x\r\nConnection: close\r\n"
        + Arrays.stream(headers).map(header -> header + "\r\n").collect(Collectors.joining())
        + "\r\n";
  }

  /** Runs a task on a thread of its own. */
  static <T> Future<T> async(Callable<T> task) {
    FutureTask<T> result = new FutureTask<>(task);
    Thread thread = new Thread(result);
    thread.setDaemon(true);
    thread.start();
    return result;
  }
}
