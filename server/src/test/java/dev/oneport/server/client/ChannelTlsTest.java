package dev.oneport.server.client;

import static dev.oneport.server.client.Channels.HELLO;
import static dev.oneport.server.client.Channels.failureOf;
import static dev.oneport.server.client.Channels.method;
import static dev.oneport.server.client.Channels.serve;
import static dev.oneport.server.client.Channels.to;
import static dev.oneport.testing.wire.TestCertificates.path;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.client.Channel;
import dev.oneport.client.ChannelProtocol;
import dev.oneport.client.ClientTlsOptions;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.TlsOptions;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ChannelTlsTest {
  private static final ClientTlsOptions TRUSTING =
      ClientTlsOptions.DEFAULT.withTrustedCertificates(path("root.pem"));
  private static Server server;

  @BeforeAll
  static void start() {
    RpcService service =
        Fixtures.service()
            .unary("Echo", Text.class, (cntl, request) -> request)
            .unary(
                "Other",
                Text.class,
                (cntl, request) -> Fixtures.text(cntl.sslSession().getPeerPrincipal().getName()))
            .build();
    TlsOptions tls =
        TlsOptions.of(path("ec.pem"), path("ec.key"))
            .withOptionalClientCertificates(path("root.pem"))
            .withoutCleartext();
    server = Fixtures.server().tls(tls).addService(service).start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @ParameterizedTest
  @EnumSource
  void presentsItsCertificateAndCarriesLargeMessages(ChannelProtocol protocol) {
    ClientTlsOptions tls =
        TRUSTING
            .withClientCertificate(path("client.pem"), path("client.key"))
            .withServerName("localhost");
    try (Channel channel = to(protocol, server).tls(tls).build()) {
      assertThat(method(channel, "Other").call(HELLO).getMessage()).isEqualTo("CN=client");
      Text large = Fixtures.text("x".repeat(300_000));
      assertThat(method(channel, "Echo").call(large).equals(large)).isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource
  void refusesAnotherNameAndAnUnknownAuthority(ChannelProtocol protocol) {
    Map.of(
            "matching other.example",
            TRUSTING.withServerName("other.example"),
            "certification path",
            ClientTlsOptions.DEFAULT)
        .forEach(
            (reason, tls) -> {
              try (Channel channel = to(protocol, server).tls(tls).build()) {
                assertThat(failureOf(() -> method(channel, "Echo").call(HELLO)).text())
                    .contains("the TLS handshake failed", reason);
              }
            });
  }

  @Test
  void checksTheTargetsHostNameByDefault() {
    Function<String, Channel> named =
        name ->
            Channel.builder()
                .target("dns://" + name)
                .naming(
                    "dns",
                    host ->
                        List.of(
                            new InetSocketAddress(
                                InetAddress.getByAddress(host, new byte[] {127, 0, 0, 1}),
                                server.port())))
                .tls(TRUSTING)
                .build();
    try (Channel right = named.apply("localhost");
        Channel wrong = named.apply("other.example")) {
      assertThat(method(right, "Echo").call(HELLO)).isEqualTo(HELLO);
      assertThat(failureOf(() -> method(wrong, "Echo").call(HELLO)).text())
          .contains("matching other.example");
    }
  }

  @ParameterizedTest
  @EnumSource
  void aMismatchAboutTlsFailsAtOnce(ChannelProtocol protocol) {
    try (Server plain = serve(Fixtures.echoService());
        Channel secure = to(protocol, plain).tls(TRUSTING).build();
        Channel clear = to(protocol, server).build()) {
      assertThat(failureOf(() -> method(secure, "Echo").call(HELLO)).text()).contains("TLS");
      assertThat(failureOf(() -> method(clear, "Echo").call(HELLO)).code())
          .isNotEqualTo(ErrorCode.DEADLINE_EXCEEDED);
    }
  }

  @Test
  void aWrongFileFailsTheBuild() {
    ClientTlsOptions swapped =
        TRUSTING.withClientCertificate(path("client.pem"), path("stranger.key"));
    assertThatThrownBy(to(ChannelProtocol.GRPC, server).tls(swapped)::build)
        .hasMessageContaining("does not hold the key");
  }
}
