package dev.oneport.server.internal.tls;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.TlsOptions;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.wire.Await;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.TestCertificates;
import dev.oneport.testing.wire.Wire;
import io.netty.buffer.ByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CertificatesTest {
  @TempDir Path folder;

  private TlsSettings settings(String chain, String key, String password) throws IOException {
    return new TlsSettings(
        Files.writeString(folder.resolve("cert.pem"), chain),
        Files.writeString(folder.resolve("key.pem"), key),
        password,
        null,
        false,
        false,
        false,
        Duration.ofDays(1));
  }

  /** Shakes hands in memory, with a client that trusts only the root. */
  private static String served(Certificates certificates) throws SSLException {
    SSLEngine engine = TestCertificates.clientContext(null).createSSLEngine();
    engine.setUseClientMode(true);
    EmbeddedChannel client = new EmbeddedChannel(new SslHandler(engine));
    EmbeddedChannel server = new EmbeddedChannel(certificates.newHandler(ByteBufAllocator.DEFAULT));
    while (!client.outboundMessages().isEmpty()) {
      pass(client, server);
      pass(server, client);
    }
    String name = engine.getSession().getPeerPrincipal().getName();
    client.finishAndReleaseAll();
    server.finishAndReleaseAll();
    return name;
  }

  private static void pass(EmbeddedChannel from, EmbeddedChannel to) {
    for (Object bytes = from.readOutbound(); bytes != null; bytes = from.readOutbound()) {
      to.writeInbound(bytes);
    }
  }

  private static String served(TlsSettings settings) throws SSLException {
    try (Certificates certificates = new Certificates(settings, "reload")) {
      return served(certificates);
    }
  }

  private static String text(String name) {
    return TestCertificates.text(name);
  }

  @ParameterizedTest
  @CsvSource({
    "rsa,rsa,",
    "rsa,rsa-pkcs1,",
    "ec,ec,",
    "ec,ec-sec1,",
    "ec,ec-encrypted,secret",
    "ed25519,ed25519,"
  })
  void readsEachKindOfKey(String kind, String key, String password) throws IOException {
    assertThat(served(settings(text(kind + ".pem"), text(key + ".key"), password)))
        .isEqualTo("CN=" + kind);
  }

  @Test
  void readsOneFileWithCommentsAndItsChainOutOfOrder() throws IOException {
    String all =
        "Bag Attributes\n"
            + text("root.pem")
            + text("ec-sec1.key")
            + "subject=ec\n"
            + text("ec.pem");
    assertThat(served(settings(all, all, null))).isEqualTo("CN=ec");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void readsFilesSavedOnWindows(String encoding) throws IOException {
    TlsSettings settings = settings("", text("ec.key"), null);
    Files.write(
        settings.certificateChain(),
        ("\ufeff" + text("ec.pem").replace("\n", "\r\n")).getBytes(encoding));
    assertThat(served(settings)).isEqualTo("CN=ec");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ec.key  | ec.pem               |       | cert.pem has no CERTIFICATE, only [PRIVATE KEY]
          ec.pem  | ec.pem               |       | key.pem has no PRIVATE KEY, only [CERTIFICATE]
          ec.pem  | client.key           |       | key.pem does not hold the key of the certificate CN=ec
          ec.pem  | rsa-pkcs1.key        |       | key.pem does not hold the key of the certificate CN=ec
          ec.pem  | ec-encrypted.key     |       | key.pem is encrypted; give its password
          ec.pem  | ec-encrypted.key     | wrong | key.pem does not open with the given password
          ec.pem  | ec-old-encrypted.key |       | convert it with openssl pkcs8
          generate.sh | ec.key           |       | cert.pem is not PEM
          """)
  void saysWhatIsWrongWithAFile(String chain, String key, String password, String error) {
    assertThatThrownBy(() -> served(settings(text(chain), text(key), password)))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(error);
  }

  @Test
  void keepsWhatItHasUntilBothFilesAreWholeAndMatch() throws IOException {
    TlsSettings settings = settings(text("ec.pem"), text("ec.key"), null);
    try (Certificates certificates = new Certificates(settings, "reload")) {
      String next = text("rsa.pem");
      Files.delete(settings.certificateChain());
      certificates.reload();
      assertThat(served(certificates)).isEqualTo("CN=ec");
      Files.writeString(settings.certificateChain(), next);
      certificates.reload();
      assertThat(served(certificates)).isEqualTo("CN=ec");

      Files.writeString(settings.privateKey(), text("rsa.key"));
      for (int length : new int[] {0, 100, next.length() - 100}) {
        Files.writeString(settings.certificateChain(), next.substring(0, length));
        certificates.reload();
        assertThat(served(certificates)).isEqualTo("CN=ec");
      }
      Files.writeString(settings.certificateChain(), next);
      certificates.reload();
      assertThat(served(certificates)).isEqualTo("CN=rsa");
    }
  }

  @Test
  void aRunningServerPicksUpNewFilesAndKeepsItsConnections() throws Exception {
    Path both = Files.writeString(folder.resolve("both.pem"), text("ec.pem") + text("ec.key"));
    RpcService own =
        Fixtures.service()
            .unary(
                "Echo",
                Text.class,
                (cntl, request) -> Fixtures.text(cntl.sslSession().getLocalPrincipal().getName()))
            .build();
    TlsOptions tls = TlsOptions.of(both, both).withReloadInterval(Duration.ofMillis(10));
    try (Server server = Fixtures.server().tls(tls).addService(own).start()) {
      Target target = Target.of(server.port(), "fixture.Fixture").withTls(null);
      try (Caller early = Wire.BAIDU_STD.connect(target)) {
        assertThat(early.call("Echo", "").message()).isEqualTo("CN=ec");
        Files.writeString(both, text("rsa.pem") + text("rsa.key"));
        Await.until(
            "it has reloaded",
            () -> Wire.BAIDU_STD.call(target, "Echo", "").message().equals("CN=rsa"));
        assertThat(early.call("Echo", "").message()).isEqualTo("CN=ec");
      }
    }
  }

  @Test
  void aMissingFileFailsTheStart() {
    Path missing = folder.resolve("missing.pem");
    assertThatThrownBy(Fixtures.server().tls(TlsOptions.of(missing, missing))::start)
        .hasMessage("The TLS certificate file " + missing + " does not exist");
  }
}
