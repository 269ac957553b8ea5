package dev.oneport.client;

import static dev.oneport.client.Remotes.HELLO;
import static dev.oneport.client.Remotes.failureOf;
import static dev.oneport.client.Remotes.method;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The server is a socket that answers a connection's first HEADERS with frames written by hand. */
class BadGrpcReplyTest {
  /** Netty keeps stream 1 for an upgrade. */
  private static final int STREAM = 3;

  private static final String SETTINGS = "000000040000000000";
  private static final String HEAD =
      headers(false, ":status", "200", "content-type", "application/grpc");
  private static final String OK = headers(true, "grpc-status", "0");
  private static final String GOOD = HEAD + data("00000000030a0161") + OK;

  private static final int WINDOW_UPDATE = 8;
  private static volatile long windowOffered;

  private static String frame(int type, int flags, int stream, String hex) {
    return "%06x%02x%02x%08x".formatted(hex.length() / 2, type, flags, stream) + hex;
  }

  private static String data(String hex) {
    return frame(0, 0, STREAM, hex);
  }

  /** HPACK's literals without indexing. */
  private static String headers(boolean last, String... pairs) {
    StringBuilder block = new StringBuilder();
    for (int i = 0; i < pairs.length; i++) {
      block.append(i % 2 == 0 ? "00" : "").append("%02x".formatted(pairs[i].length()));
      block.append(HexFormat.of().formatHex(pairs[i].getBytes(US_ASCII)));
    }
    return frame(1, last ? 5 : 4, STREAM, block.toString());
  }

  static Stream<Arguments> replies() {
    ErrorCode bad = ErrorCode.BAD_RESPONSE;
    return Stream.of(
        arguments("HTTP status 503", ErrorCode.UNAVAILABLE, headers(true, ":status", "503")),
        arguments(
            "content-type is text/html",
            bad,
            headers(false, ":status", "200", "content-type", "text/html")),
        arguments("without a grpc-status", bad, HEAD + frame(0, 1, STREAM, "0000000000")),
        arguments("without a grpc-status", bad, HEAD + headers(true, "other", "1")),
        arguments("middle of a message", bad, HEAD + data("00000000090a") + OK),
        arguments("flag of 0 or 1", bad, HEAD + data("0700000000")),
        arguments("no grpc-encoding", bad, HEAD + data("0100000000")),
        arguments("Cannot read remote.Note", bad, HEAD + data("00000000020aff") + OK),
        arguments("data came before", bad, data("0000000000")),
        arguments("maxBodyBytes", ErrorCode.RESOURCE_EXHAUSTED, HEAD + data("00ffffffff")),
        arguments("reset the stream", ErrorCode.INTERNAL, HEAD + frame(3, 0, STREAM, "00000002")),
        arguments("not HTTP/2", bad, frame(1, 4, STREAM, "ff")),
        arguments(
            "GOAWAY 11: calm", ErrorCode.UNAVAILABLE, frame(7, 0, 0, "000000030000000b63616c6d")));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("replies")
  void failsTheCall(String reason, ErrorCode code, String frames) throws Exception {
    for (String name : List.of("Put", "Collect")) {
      RpcException failure = failureOf(() -> call(name, frames));
      assertThat(failure.text()).contains("attempt 1", reason);
      assertThat(failure.code()).isEqualTo(code);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"Put", "Collect"})
  void aCallBeyondAGoAwayIsSentAgainOnANewConnection(String name) {
    assertThat(call(name, frame(7, 0, 0, "0000000000000000"), GOOD)).isEqualTo("a");
  }

  /** brpc does not wait for a window: it fails a reply that is larger than the connection's. */
  @Test
  void offersAConnectionWindowForTheLargestReply() {
    call("Put", GOOD);
    assertThat(windowOffered / 2).isGreaterThan(Limits.DEFAULT.get(Limit.MAX_BODY_BYTES));
  }

  /** Each script serves one connection, which then closes. */
  private static String call(String name, String... scripts) {
    try (ServerSocket listener = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
        Channel channel =
            Channel.builder()
                .target("127.0.0.1:" + listener.getLocalPort())
                .protocol(ChannelProtocol.GRPC)
                .build()) {
      new Thread(() -> Stream.of(scripts).forEach(script -> serve(listener, script))).start();
      var method = method(channel, name);
      return (name.equals("Put") ? method.call(HELLO) : method.open(HELLO).finish()).getText();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void serve(ServerSocket listener, String script) {
    try (Socket socket = listener.accept()) {
      socket.getOutputStream().write(HexFormat.of().parseHex(SETTINGS));
      DataInputStream in = new DataInputStream(socket.getInputStream());
      in.skipNBytes(24);
      boolean ended = false;
      while (!ended) {
        int lengthAndType = in.readInt();
        ended = (in.readByte() & 1) == 1 && (lengthAndType & 0xff) == 0;
        in.skipNBytes(4);
        byte[] payload = in.readNBytes(lengthAndType >>> 8);
        if ((lengthAndType & 0xff) == WINDOW_UPDATE) {
          windowOffered = ByteBuffer.wrap(payload).getInt();
        }
      }
      socket.getOutputStream().write(HexFormat.of().parseHex(script));
      socket.shutdownOutput();
      in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException gone) {
      // The client has left.
    }
  }
}
