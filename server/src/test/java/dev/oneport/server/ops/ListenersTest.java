package dev.oneport.server.ops;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.protocol.Limit;
import dev.oneport.server.NetworkOptions;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.wire.Await;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Wire;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.Socket;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ListenersTest {
  @TempDir Path folder;

  private static Server.Builder on(Path socket) {
    return ClientAddressTest.server(
        NetworkOptions.DEFAULT.withUnixSocket(socket).withXForwardedForFrom("unix"));
  }

  private static String exchange(Path path, String request) throws IOException {
    try (SocketChannel channel = SocketChannel.open(UnixDomainSocketAddress.of(path))) {
      channel.write(US_ASCII.encode(request));
      return new String(Channels.newInputStream(channel).readAllBytes(), UTF_8);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aUnixSocketReplacesAStaleFileAndRemovesItsOwn(boolean nio) throws IOException {
    Path path = folder.resolve("s");
    ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(path))
        .close();
    assertThat(path).exists();
    try (Server server = (nio ? on(path).forceNio() : on(path)).start()) {
      assertThatThrownBy(on(path)::start).hasMessageContaining("another server is listening there");
      assertThat(exchange(path, Ops.get("/Fixture/Echo"))).contains(path.toString());
      assertThat(exchange(path, Ops.get("/Fixture/Echo", "X-Forwarded-For: 203.0.113.7")))
          .contains("/203.0.113.7:0");
      assertThat(Ops.exchange(server, Ops.get("/Fixture/Echo"))).contains("/127.0.0.1:");
    }
    assertThat(path).doesNotExist();
  }

  @Test
  void saysWhyAPathCannotBeASocket() throws IOException {
    Path file = Files.writeString(folder.resolve("notes"), "kept");
    assertThatThrownBy(on(file)::start)
        .hasMessageContaining("a file that is not a socket is there");
    assertThat(file).hasContent("kept");
    assertThatThrownBy(on(folder.resolve("no/s"))::start)
        .hasMessageContaining("its directory does not exist");
    assertThatThrownBy(on(folder.resolve("s".repeat(110)))::start)
        .hasMessageContaining("longer than 103 bytes");
  }

  /** Containers often have no IPv6. */
  @Tag("system")
  @ParameterizedTest
  @ValueSource(strings = {"::1", "[::1]"})
  void listensOnIpv6(String host) throws IOException {
    try (Server server = ClientAddressTest.server(NetworkOptions.DEFAULT).host(host).start();
        BaiduClient client = new BaiduClient(new Socket(NetUtil.LOCALHOST6, server.port()))) {
      assertThat(Fixtures.messageOf(client.call(Fixtures.frame("Echo", 1, ""))))
          .startsWith("/[0:0:0:0:0:0:0:1");
      assertThatThrownBy(Fixtures.server().host(host).port(server.port())::start)
          .hasMessageContaining("]:" + server.port() + ": the port is in use");
    }
  }

  @Test
  void connectionsOverTheLimitAreClosedUntilOneLeaves() throws Exception {
    try (Server server =
        Fixtures.server()
            .addService(Fixtures.echoService().build())
            .limit(Limit.MAX_CONNECTIONS, 1)
            .start()) {
      try (Caller first = Wire.BAIDU_STD.connect(Ops.target(server))) {
        assertThat(first.call("Echo", "in").message()).isEqualTo("in");
        assertThat(Ops.exchange(server, "")).isEmpty();
        assertThat(first.call("Echo", "still").message()).isEqualTo("still");
      }
      Await.until(
          "the place is free",
          () -> Ops.exchange(server, Ops.get("/Fixture/Echo")).contains("200 OK"));
    }
  }
}
