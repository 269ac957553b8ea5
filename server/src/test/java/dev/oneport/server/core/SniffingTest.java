package dev.oneport.server.core;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.bvar.Variable;
import dev.oneport.bvar.Variables;
import dev.oneport.protocol.wire.Connection;
import dev.oneport.protocol.wire.Protocol;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelFutureListener;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SniffingTest {
  /** Answers a connection that starts with its magic by its name. */
  private record Greeter(String name, String magic) implements Protocol {
    @Override
    public Sniff sniff(ByteBuf head) {
      return Sniff.ofPrefix(head, magic.getBytes(US_ASCII));
    }

    @Override
    public void install(Connection connection) {
      connection
          .pipeline()
          .writeAndFlush(Unpooled.copiedBuffer(name, US_ASCII))
          .addListener(ChannelFutureListener.CLOSE);
    }
  }

  private static Server server;

  @BeforeAll
  static void start() {
    server =
        Fixtures.server()
            .addProtocol(new Greeter("long", "\1ABCD"))
            .addProtocol(new Greeter("short", "\1AB"))
            .addProtocol(new Greeter("greedy", "\2" + "x".repeat(Protocol.MAX_SNIFF_BYTES)))
            .addService(Fixtures.echoService().build())
            .start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @ParameterizedTest
  @CsvSource({"ABCD, long", "ABCx, short", "ABx, short"})
  void theWinnerDoesNotDependOnWherePacketsAreCut(String rest, String winner) throws IOException {
    byte[] bytes = ("\1" + rest).getBytes(US_ASCII);
    for (int cut = 1; cut <= bytes.length; cut++) {
      try (BaiduClient raw = new BaiduClient(server.port())) {
        raw.socket().getOutputStream().write(bytes, 0, cut);
        passThroughEveryLoop();
        raw.socket().getOutputStream().write(bytes, cut, bytes.length - cut);
        assertThat(new String(raw.socket().getInputStream().readAllBytes(), US_ASCII))
            .isEqualTo(winner);
      }
    }
  }

  @Test
  void unknownBytesCloseTheConnectionAndAreCounted() throws IOException {
    Variable count =
        Variables.find("rpc_server_" + server.port() + "_unknown_protocol_count").orElseThrow();
    double before = count.number();
    for (String bytes : List.of("\0\0\0\0", "\2" + "x".repeat(Protocol.MAX_SNIFF_BYTES))) {
      try (BaiduClient raw = new BaiduClient(server.port())) {
        raw.socket().getOutputStream().write(bytes.getBytes(US_ASCII));
        assertThat(raw.isClosedByServer()).isTrue();
      }
    }
    assertThat(count.number()).isEqualTo(before + 2);
  }

  /** Gives the server a turn at what was written before. */
  private static void passThroughEveryLoop() throws IOException {
    for (int i = 0; i < Math.min(Runtime.getRuntime().availableProcessors(), 8); i++) {
      try (BaiduClient client = new BaiduClient(server.port())) {
        assertThat(client.call("Fixture", "Echo", Text.getDefaultInstance()).errorCode()).isZero();
      }
    }
  }
}
