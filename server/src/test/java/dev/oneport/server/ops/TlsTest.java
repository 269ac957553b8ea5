package dev.oneport.server.ops;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Limit;
import dev.oneport.server.Server;
import dev.oneport.server.TlsOptions;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Reply;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.TestCertificates;
import dev.oneport.testing.wire.Wire;
import io.netty.handler.ssl.OpenSsl;
import java.io.IOException;
import java.net.Socket;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTest {
  private static final Map<Boolean, Server> BY_JDK = new HashMap<>();

  @BeforeAll
  static void start() {
    assertThat(OpenSsl.isAvailable()).isTrue();
    TlsOptions tls =
        Ops.tls("ec.pem", "ec.key")
            .withOptionalClientCertificates(TestCertificates.path("root.pem"));
    BY_JDK.put(false, server(tls).start());
    BY_JDK.put(true, server(tls.withJdkEngine()).start());
  }

  @AfterAll
  static void stop() {
    BY_JDK.values().forEach(Server::close);
  }

  private static Server.Builder server(TlsOptions tls) {
    return Fixtures.server()
        .tls(tls)
        .addService(
            Fixtures.echoService()
                .unary("Other", Text.class, (cntl, request) -> Fixtures.text(describe(cntl)))
                .build());
  }

  private static String describe(Controller cntl) {
    SSLSession session = cntl.sslSession();
    if (session == null) {
      return cntl.protocol() + " cleartext";
    }
    String engine = session.getClass().getName().contains("OpenSsl") ? " OpenSSL " : " JDK ";
    try {
      return cntl.protocol() + engine + session.getPeerPrincipal().getName();
    } catch (SSLPeerUnverifiedException e) {
      return cntl.protocol() + engine + "anonymous";
    }
  }

  @ParameterizedTest
  @CsvSource({"BAIDU_STD,baidu_std,baidu_std", "HTTP1,http,http", "HTTP2,h2,h2c", "GRPC,grpc,grpc"})
  void onePortServesBothAndHandlersSeeTheClient(Wire wire, String encrypted, String clear)
      throws IOException {
    for (boolean jdk : BY_JDK.keySet()) {
      Target target = Ops.target(BY_JDK.get(jdk));
      String engine = jdk ? " JDK " : " OpenSSL ";
      assertThat(wire.call(target, "Other", "").message()).isEqualTo(clear + " cleartext");
      assertThat(wire.call(target.withTls(null), "Other", "").message())
          .isEqualTo(encrypted + engine + "anonymous");
      try (Caller caller = wire.connect(target.withTls("client"))) {
        assertThat(caller.call("Other", "").message()).isEqualTo(encrypted + engine + "CN=client");
        String large = "0123456789".repeat(40_000);
        assertThat(caller.call("Echo", large).message()).isEqualTo(large);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"true,TLSv1.2", "true,TLSv1.3", "false,TLSv1.2", "false,TLSv1.3"})
  void aLastReplyEndsWithTheClosingAlert(boolean jdk, String version) throws IOException {
    try (SSLSocket socket = secure(Ops.connect(BY_JDK.get(jdk)))) {
      socket.setEnabledProtocols(new String[] {version});
      socket.getOutputStream().write(Ops.get("/Fixture/Other").getBytes(US_ASCII));
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .startsWith("HTTP/1.1 200")
          .contains("anonymous");
    }
  }

  @Test
  void aClientThatHasSentItsClosingAlertIsStillAnswered() throws IOException {
    try (BaiduClient client = new BaiduClient(secure(Ops.connect(BY_JDK.get(true))))) {
      client.send(Fixtures.frame("Echo", 1, "last"));
      client.socket().shutdownOutput();
      assertThat(Fixtures.messageOf(client.read())).isEqualTo("last");
      assertThat(client.isClosedByServer()).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void requiredCertificatesKeepOutEveryoneElse(boolean jdk) throws IOException {
    TlsOptions tls =
        Ops.tls("ec.pem", "ec.key")
            .withRequiredClientCertificates(TestCertificates.path("root.pem"));
    try (Server server = server(jdk ? tls.withJdkEngine() : tls).start()) {
      Target target = Ops.target(server);
      assertThat(Wire.HTTP1.call(target.withTls("client"), "Other", "").message())
          .endsWith("CN=client");
      for (Target refused : List.of(target, target.withTls(null), target.withTls("stranger"))) {
        assertThatThrownBy(() -> Wire.BAIDU_STD.call(refused, "Echo", ""))
            .isInstanceOf(IOException.class);
      }
    }
  }

  @Test
  void aTlsOnlyPortTellsCleartextClientsWhy() throws IOException {
    try (Server server =
        server(Ops.tls("ec.pem", "ec.key").withoutCleartext()).internalPort(0).start()) {
      Target internal = Target.of(server.internalPort(), "fixture.Fixture");
      for (Wire wire : Wire.values()) {
        assertThat(wire.call(internal, "Echo", "").code()).isEqualTo(wire.code(1, 403, 7));
      }
      assertThat(
              Wire.GRPC
                  .call(Target.of(server.internalPort(), "grpc.health.v1.Health"), "Check", "")
                  .code())
          .isZero();
      Reply reply = Wire.HTTP1.call(Ops.target(server), "Echo", "");
      assertThat(reply.code()).isEqualTo(400);
      assertThat(reply.text()).isEqualTo("This port serves only TLS.\n");
      assertThat(Wire.GRPC.call(Ops.target(server).withTls(null), "Echo", "hi").message())
          .isEqualTo("hi");
    }
  }

  @Test
  void aHandshakeIsBoundedByTheHeadTimeout() throws IOException {
    try (Server server =
        server(Ops.tls("ec.pem", "ec.key")).limit(Limit.HEAD_TIMEOUT_MILLIS, 50).start()) {
      for (String unfinished : List.of("\26", "\26\3\1\2\0\1")) {
        assertThat(Ops.exchange(server, unfinished)).doesNotContain("HTTP");
      }
    }
  }

  @Test
  void garbageAfterTheRecordTypeCostsOnlyItsConnection() throws IOException {
    for (Server server : BY_JDK.values()) {
      assertThat(Ops.exchange(server, "\26\3\1\0\4junk" + Ops.get("/Fixture/Echo")))
          .doesNotContain("HTTP");
      assertThat(Wire.BAIDU_STD.call(Ops.target(server).withTls(null), "Echo", "ok").message())
          .isEqualTo("ok");
    }
  }

  static SSLSocket secure(Socket socket) throws IOException {
    return (SSLSocket)
        TestCertificates.clientContext(null)
            .getSocketFactory()
            .createSocket(socket, "localhost", socket.getPort(), true);
  }
}
