package dev.oneport.server.httpwire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.Metadata;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A socket for what ordinary clients will not send: pipelines, half-closes and broken requests. */
final class RawClient implements AutoCloseable {
  /** A response as read. */
  record Reply(String statusLine, Metadata headers, String body) {
    int status() {
      return Integer.parseInt(statusLine.substring(9, 12));
    }

    String header(String name) {
      return headers.get(name);
    }
  }

  private final Socket socket;
  private final InputStream in;

  RawClient(int port) throws IOException {
    socket = new Socket(InetAddress.getLoopbackAddress(), port);
    socket.setSoTimeout(30_000);
    socket.setTcpNoDelay(true);
    in = new BufferedInputStream(socket.getInputStream());
  }

  /** Returns a request's head, with these header lines after Host. */
  static String head(String method, String path, String... headers) {
    String lines = Stream.of(headers).map(line -> line + "\r\n").collect(Collectors.joining());
    return method + " " + path + " HTTP/1.1\r\nHost: test\r\n" + lines + "\r\n";
  }

  static String get(String path, String... headers) {
    return head("GET", path, headers);
  }

  static String post(String path, String body) {
    return head("POST", path, "Content-Length: " + body.length()) + body;
  }

  RawClient send(String text) throws IOException {
    socket.getOutputStream().write(text.getBytes(ISO_8859_1));
    return this;
  }

  RawClient shutOutput() throws IOException {
    socket.shutdownOutput();
    return this;
  }

  Reply readHead() throws IOException {
    String statusLine = readLine();
    assertThat(statusLine).matches("HTTP/1\\.1 \\d{3} .*");
    Metadata headers = new Metadata();
    for (String line = readLine(); !line.isEmpty(); line = readLine()) {
      String[] parts = line.split(": ", 2);
      headers.add(parts[0], parts[1]);
    }
    return new Reply(statusLine, headers, "");
  }

  Reply read() throws IOException {
    Reply head = readHead();
    String length = head.header("content-length");
    StringBuilder body = new StringBuilder(length == null ? "" : read(Integer.parseInt(length)));
    if (head.header("transfer-encoding") != null) {
      for (String chunk = readChunk(); !chunk.isEmpty(); chunk = readChunk()) {
        body.append(chunk);
      }
    }
    return new Reply(head.statusLine(), head.headers(), body.toString());
  }

  String readChunk() throws IOException {
    String chunk = read(Integer.parseInt(readLine(), 16));
    assertThat(readLine()).isEmpty();
    return chunk;
  }

  /** Returns all that comes until the server closes. */
  String readRest() throws IOException {
    return new String(in.readAllBytes(), ISO_8859_1);
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }

  private String read(int bytes) throws IOException {
    byte[] read = new byte[bytes];
    new DataInputStream(in).readFully(read);
    return new String(read, ISO_8859_1);
  }

  private String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    while (line.isEmpty() || line.charAt(line.length() - 1) != '\n') {
      line.append(read(1));
    }
    assertThat(line).endsWith("\r\n");
    return line.substring(0, line.length() - 2);
  }
}
