package dev.oneport.server.ops;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.protocol.Authenticator;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.NetworkOptions;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import java.io.IOException;
import java.net.Socket;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientAddressTest {
  private static final String V2_SIGNATURE = "0d0a0d0a000d0a515549540a";

  private static Server proxied;
  private static Server forwarded;

  @BeforeAll
  static void start() {
    proxied =
        server(NetworkOptions.DEFAULT.withProxyProtocolFrom("127.0.0.0/8"))
            .tls(Ops.tls("ec.pem", "ec.key"))
            .start();
    forwarded =
        server(NetworkOptions.DEFAULT.withXForwardedForFrom("127.0.0.1", "10.0.0.0/8")).start();
  }

  @AfterAll
  static void stop() {
    proxied.close();
    forwarded.close();
  }

  /** Answers with the address, once the handler and the authenticator agree on it. */
  static Server.Builder server(NetworkOptions network) {
    RpcService service =
        Fixtures.service()
            .unary(
                "Echo",
                Text.class,
                (cntl, request) -> {
                  assertThat(cntl.identity()).isEqualTo(cntl.remoteAddress());
                  return Fixtures.text(cntl.remoteAddress().toString());
                })
            .build();
    return Fixtures.server()
        .network(network)
        .authenticator(Authenticator.Credentials::remoteAddress)
        .addService(service);
  }

  private static String addressAfter(byte[] header, boolean tls) throws IOException {
    Socket socket = Ops.connect(proxied);
    for (byte each : header) {
      socket.getOutputStream().write(each);
    }
    try (BaiduClient client = new BaiduClient(tls ? TlsTest.secure(socket) : socket)) {
      return Fixtures.messageOf(client.call(Fixtures.frame("Echo", 1, "")));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "PROXY TCP4 203.0.113.7 10.0.0.1 4711 80, /203.0.113.7:4711",
    "PROXY TCP6 2001:db8::7 ::1 4711 80, /[2001:db8:0:0:0:0:0:7]:4711",
    "PROXY UNKNOWN, /127.0.0.1:"
  })
  void readsVersionOne(String line, String address) throws IOException {
    assertThat(addressAfter((line + "\r\n").getBytes(US_ASCII), false)).startsWith(address);
    assertThat(Ops.exchange(proxied, line + "\r\n" + Ops.get("/Fixture/Echo"))).contains(address);
  }

  @ParameterizedTest
  @CsvSource({
    "2111000c cb007107 0a000001 1267 0050, /203.0.113.7:4711",
    "21110012 cb007107 0a000001 1267 0050 020003616263, /203.0.113.7:4711",
    "20000000, /127.0.0.1:"
  })
  void readsVersionTwoAheadOfTls(String hex, String address) throws IOException {
    assertThat(addressAfter(HexFormat.of().parseHex(V2_SIGNATURE + hex.replace(" ", "")), true))
        .startsWith(address);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "PROXY TCP4 example.com 10.0.0.1 1 2\r\n", "PROXY TCP4 1.2.3.4\r\n"})
  void aListedSenderMustSendAValidHeader(String header) throws IOException {
    assertThat(Ops.exchange(proxied, header + Ops.get("/Fixture/Echo"))).isEmpty();
  }

  @Test
  void anUnfinishedHeaderIsBoundedByTheHeadTimeout() throws IOException {
    try (Server server =
        server(NetworkOptions.DEFAULT.withProxyProtocolFrom("127.0.0.1"))
            .limit(Limit.HEAD_TIMEOUT_MILLIS, 50)
            .start()) {
      assertThat(Ops.exchange(server, "PROXY TCP4 203.0.113.7 10")).isEmpty();
    }
  }

  @Test
  void nobodyElseIsBelieved() throws IOException {
    NetworkOptions others =
        NetworkOptions.DEFAULT
            .withProxyProtocolFrom("10.0.0.0/8")
            .withXForwardedForFrom("::1", "unix");
    for (NetworkOptions network : List.of(NetworkOptions.DEFAULT, others)) {
      try (Server server = server(network).start()) {
        String request =
            Ops.get("/Fixture/Echo", "X-Forwarded-For: 203.0.113.7", "Forwarded: for=203.0.113.7");
        assertThat(Ops.exchange(server, request)).contains("/127.0.0.1:");
        assertThat(Ops.exchange(server, "PROXY TCP4 203.0.113.7 10.0.0.1 4711 80\r\n" + request))
            .doesNotContain("200 OK");
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void headersCountWhereAnHttpProxyCanSetThem(Wire wire) throws IOException {
    Target target = Ops.target(forwarded).withHeader("x-forwarded-for", "203.0.113.7");
    assertThat(wire.call(target, "Echo", "").message())
        .startsWith(wire == Wire.BAIDU_STD ? "/127.0.0.1:" : "/203.0.113.7:0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          X-Forwarded-For: 198.51.100.1, 203.0.113.7, 10.1.2.3 | /203.0.113.7:0
          X-Forwarded-For: 10.9.9.9,10.1.2.3                   | /10.9.9.9:0
          X-Forwarded-For: 203.0.113.7:4711                    | /203.0.113.7:4711
          X-Forwarded-For: 2001:db8::7                         | /[2001:db8:0:0:0:0:0:7]:0
          X-Forwarded-For: 203.0.113.7, ::ffff:10.1.2.3        | /203.0.113.7:0
          X-Forwarded-For: 198.51.100.1, localhost, 10.1.2.3   | /10.1.2.3:0
          X-Forwarded-For: 203.0.113.7:99999                   | /127.0.0.1:
          X-Forwarded-For: ,                                   | /127.0.0.1:
          Forwarded: for=203.0.113.7                           | /127.0.0.1:
          """)
  void takesTheLastHopThatIsNoProxy(String header, String address) throws IOException {
    assertThat(Ops.exchange(forwarded, Ops.get("/Fixture/Echo", header))).contains('"' + address);
  }

  @Test
  void readsTheForwardedHeaderInstead() throws IOException {
    try (Server server = server(NetworkOptions.DEFAULT.withForwardedFrom("127.0.0.1")).start()) {
      String request =
          Ops.get(
              "/Fixture/Echo",
              "X-Forwarded-For: 198.51.100.1",
              "Forwarded: for=\"198.51.100.2",
              "Forwarded: proto=https;For=\"[2001:db8::7]:4711\";by=_hidden");
      assertThat(Ops.exchange(server, request)).contains("/[2001:db8:0:0:0:0:0:7]:4711");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"proxy.example.com", "10.0.0.0/33", "10.0.0.0/", "10.0.0.0/8,::1", ""})
  void aProxyMustBeAnAddressOrARange(String proxy) {
    assertThatThrownBy(() -> NetworkOptions.DEFAULT.withXForwardedForFrom(proxy))
        .hasMessageContaining("got \"" + proxy + "\"");
  }
}
