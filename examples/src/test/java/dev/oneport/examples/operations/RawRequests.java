package dev.oneport.examples.operations;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.protobuf.ByteString;
import dev.oneport.testing.baidu.BaiduFrame;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Requests as bytes, for what no client library would send. */
final class RawRequests {
  static final int END_STREAM = 1;
  static final int END_HEADERS = 4;

  private RawRequests() {}

  static byte[] http1(String line, String... headers) {
    String fields = Stream.of(headers).map(header -> header + "\r\n").collect(Collectors.joining());
    return (line + " HTTP/1.1\r\nHost: x\r\n" + fields + "\r\n").getBytes(US_ASCII);
  }

  static BaiduFrame echo(ByteString payload) {
    return BaiduFrame.request("example.EchoService", "Echo", 1, payload);
  }

  /** The preface, empty settings, and the acceptance of the server's. */
  static byte[] http2Start() {
    return join(
        "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n".getBytes(US_ASCII),
        frame(4, 0, 0, new byte[0]),
        frame(4, 1, 0, new byte[0]));
  }

  static byte[] headers(int stream, int flags, String path, String... namesAndValues) {
    ByteArrayOutputStream block = new ByteArrayOutputStream();
    List<String> fields =
        new ArrayList<>(
            List.of(":method", "POST", ":scheme", "http", ":authority", "x", ":path", path));
    fields.addAll(List.of(namesAndValues));
    for (int i = 0; i < fields.size(); i++) {
      if (i % 2 == 0) {
        block.write(0); // A literal field.
      }
      block.write(fields.get(i).length());
      block.writeBytes(fields.get(i).getBytes(US_ASCII));
    }
    return frame(1, flags, stream, block.toByteArray());
  }

  static byte[] grpcHeaders(int stream, String method) {
    return headers(
        stream,
        END_HEADERS,
        "/example.EchoService/" + method,
        "content-type",
        "application/grpc",
        "grpc-encoding",
        "gzip");
  }

  static byte[] grpcPrefix(boolean compressed, int length) {
    return ByteBuffer.allocate(5).put((byte) (compressed ? 1 : 0)).putInt(length).array();
  }

  /** Cuts a body, which must fit the stream's window, into DATA frames. */
  static byte[] data(int stream, byte[] body, boolean last) {
    ByteArrayOutputStream frames = new ByteArrayOutputStream();
    for (int at = 0; at < body.length; at += 16_384) {
      int end = Math.min(at + 16_384, body.length);
      frames.writeBytes(
          frame(
              0,
              last && end == body.length ? END_STREAM : 0,
              stream,
              Arrays.copyOfRange(body, at, end)));
    }
    return frames.toByteArray();
  }

  static byte[] cancel(int stream) {
    return frame(3, 0, stream, new byte[] {0, 0, 0, 8});
  }

  static byte[] frame(int type, int flags, int stream, byte[] payload) {
    return ByteBuffer.allocate(9 + payload.length)
        .putInt(payload.length << 8 | type)
        .put((byte) flags)
        .putInt(stream)
        .put(payload)
        .array();
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Stream.of(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  /** Reads until one of the texts has come or the server closes, and returns all that came. */
  static String readUntil(Socket socket, String... texts) throws IOException {
    StringBuilder received = new StringBuilder();
    byte[] piece = new byte[1 << 16];
    try {
      for (int size;
          Stream.of(texts).allMatch(text -> received.indexOf(text) < 0)
              && (size = socket.getInputStream().read(piece)) >= 0; ) {
        received.append(new String(piece, 0, size, ISO_8859_1));
      }
    } catch (SocketException reset) {
      received.append("<reset>");
    }
    return received.toString();
  }
}
