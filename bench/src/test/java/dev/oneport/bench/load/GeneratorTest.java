package dev.oneport.bench.load;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.oneport.bench.peers.NettyPeer;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.ServerSocket;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@EnabledOnOs(OS.LINUX)
class GeneratorTest {
  private static final String PATH = "/example.EchoService/Echo";

  private static void callOnce(Exchange exchange) throws IOException {
    try (NettyPeer peer = new NettyPeer(exchange.wire());
        Generator generator = new Generator(peer.port(), exchange.wire(), false)) {
      generator.connectAndCall(1, exchange);
    }
  }

  @ParameterizedTest
  @EnumSource
  void callsWithSmallMessagesAndOnesBeyondTheWindows(Wire wire) throws IOException {
    try (NettyPeer peer = new NettyPeer(wire);
        Generator generator = new Generator(peer.port(), wire, false)) {
      generator.connectAndCall(1, Exchange.echo(wire, "x".repeat(1_200_000)));
      generator.connect(2);
      Round round;
      do { // On a busy machine, so short a round can pass without a reply.
        round = generator.closedLoop(Exchange.echo(wire, "hi"), 4, Duration.ofMillis(20), () -> 0);
      } while (round.replies() <= 8);
      assertThat(round.latencies().getTotalCount()).isPositive();
    }
  }

  @ParameterizedTest
  @EnumSource
  void oneWrongByteFailsTheRun(Wire wire) {
    Exchange exchange =
        new Exchange(wire, PATH, "hello".getBytes(US_ASCII), "hellO".getBytes(US_ASCII));
    assertThatIOException()
        .isThrownBy(() -> callOnce(exchange))
        .withMessageContaining("wrong reply body")
        .withMessageContaining("hello");
  }

  @ParameterizedTest
  @CsvSource({
    "BAIDU_STD, expected a payload of 6 bytes",
    "HTTP1, expected Content-Length 6",
    "GRPC, ended 1 bytes early"
  })
  void aShortReplyFailsTheRun(Wire wire, String cause) {
    Exchange exchange =
        new Exchange(wire, PATH, "hello".getBytes(US_ASCII), "hello!".getBytes(US_ASCII));
    assertThatIOException().isThrownBy(() -> callOnce(exchange)).withMessageContaining(cause);
  }

  @Test
  void aClosedConnectionFailsTheRun() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 1, NetUtil.LOCALHOST4);
        Generator generator = new Generator(server.getLocalPort(), Wire.HTTP1, false)) {
      generator.connect(1);
      server.accept().close();
      assertThatIOException()
          .isThrownBy(
              () -> generator.closedLoop(Exchange.rest(), 1, Duration.ofSeconds(60), () -> 0));
    }
  }
}
