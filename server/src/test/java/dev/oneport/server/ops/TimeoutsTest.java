package dev.oneport.server.ops;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.Session;
import dev.oneport.protocol.wire.Connection;
import dev.oneport.protocol.wire.Protocol;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.net.Socket;
import java.util.Scanner;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Each wait ends, on each protocol. The server's closing is what lets a test return. */
class TimeoutsTest {
  private static final String HTTP2 = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0";

  /** POST /Fixture/Echo on stream 1, with its body still to come. */
  private static final String HTTP2_HEAD = "\0\0\24\1\4\0\0\0\1\203\206\1\1x\4\15/Fixture/Echo";

  private static final String BAIDU =
      new String(Fixtures.frame("Echo", 1, "whole").toBytes(), ISO_8859_1);
  private static final String HTTP1 =
      "POST /Fixture/Echo HTTP/1.1\r\nHost: x\r\nContent-Length: 2\r\n\r\n{}";

  private static Server serverWithShort(Limit... limits) {
    Server.Builder builder = Fixtures.server().addService(Fixtures.echoService().build());
    Stream.of(limits).forEach(limit -> builder.limit(limit, 50));
    return builder.start();
  }

  private static String withoutLastByte(String request) {
    return request.substring(0, request.length() - 1);
  }

  @Test
  void silence() throws IOException {
    try (Server server = serverWithShort(Limit.FIRST_BYTE_TIMEOUT_MILLIS)) {
      assertThat(Ops.exchange(server, "")).isEmpty();
    }
  }

  @Test
  void theClockOutlivesAnErrorOnOneConnection() throws IOException {
    Session outOfMemory =
        new Session() {
          @Override
          public void onSweep(long nowMillis) {
            throw new OutOfMemoryError("Thrown by the test");
          }
        };
    Protocol faulty =
        new Protocol() {
          @Override
          public String name() {
            return "faulty";
          }

          @Override
          public Sniff sniff(ByteBuf head) {
            return Sniff.ofPrefix(head, new byte[] {1});
          }

          @Override
          public void install(Connection connection) {
            ((ServerConnection) connection).setSession(outOfMemory, false);
          }
        };
    try (Server server =
        Fixtures.server()
            .ioThreads(1)
            .limit(Limit.HEAD_TIMEOUT_MILLIS, 50)
            .addProtocol(faulty)
            .start()) {
      assertThat(Ops.exchange(server, "\1")).isEmpty();
      assertThat(Ops.exchange(server, "GET / HT")).startsWith("HTTP/1.1 408");
    }
  }

  @Test
  void anUnfinishedHead() throws IOException {
    try (Server server = serverWithShort(Limit.HEAD_TIMEOUT_MILLIS)) {
      assertThat(Ops.exchange(server, "PR")).isEmpty();
      assertThat(Ops.exchange(server, BAIDU.substring(0, 15))).isEmpty();
      assertThat(Ops.exchange(server, "GET / HT"))
          .startsWith("HTTP/1.1 408")
          .contains("headTimeoutMillis=50");
      assertThat(Ops.exchange(server, HTTP2 + withoutLastByte(HTTP2_HEAD)))
          .contains("headTimeoutMillis=50");
    }
  }

  @Test
  void aStalledBody() throws IOException {
    try (Server server = serverWithShort(Limit.STALL_TIMEOUT_MILLIS);
        Socket http2 = Ops.connect(server)) {
      assertThat(Ops.exchange(server, withoutLastByte(BAIDU))).isEmpty();
      assertThat(Ops.exchange(server, withoutLastByte(HTTP1)))
          .startsWith("HTTP/1.1 408")
          .contains("stallTimeoutMillis=50");
      http2.getOutputStream().write((HTTP2 + HTTP2_HEAD).getBytes(ISO_8859_1));
      assertThat(
              new Scanner(http2.getInputStream(), ISO_8859_1)
                  .findWithinHorizon("stallTimeoutMillis=50", 0))
          .isNotNull();
    }
  }

  @Test
  void idleness() throws IOException {
    try (Server server = serverWithShort(Limit.IDLE_TIMEOUT_MILLIS)) {
      assertThat(Ops.exchange(server, BAIDU)).endsWith("whole");
      assertThat(Ops.exchange(server, HTTP1)).startsWith("HTTP/1.1 200").endsWith("{}");
      assertThat(Ops.exchange(server, HTTP2)).contains("idleTimeoutMillis=50");
    }
  }
}
