package dev.oneport.server.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.wire.TestCertificates;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.net.ssl.SSLSocketFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The keys that show over HTTP, TLS and the other listeners. */
class ListenerConfigTest {
  @TempDir Path folder;

  private Server start(String yaml) throws IOException {
    RpcService service =
        Fixtures.service()
            .unary("Echo", Text.class, (cntl, in) -> Fixtures.text("from " + cntl.remoteAddress()))
            .build();
    return Fixtures.server()
        .addService(service, "/of/code => Echo")
        .config(Files.writeString(folder.resolve("app.yaml"), yaml))
        .start();
  }

  private static String get(Socket connected, String before, String path) throws IOException {
    try (Socket socket = connected) {
      String head =
          " HTTP/1.1\r\nHost: x\r\nX-Forwarded-For: 192.0.2.7\r\nConnection: close\r\n\r\n";
      socket.getOutputStream().write((before + "GET " + path + head).getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private static String get(int port, String path) throws IOException {
    return get(new Socket(InetAddress.getLoopbackAddress(), port), "", path);
  }

  @Test
  void setsMappingsPagesAndTrustedProxies() throws IOException {
    try (Server server =
        start(
            """
            server:
              internal_port: 0
              pages: {prefix: /admin, version: 1.10, without: [vars]}
              network: {x_forwarded_for_from: [127.0.0.0/8], unix_socket: app.sock}
              service:
                - name: Fixture
                  mappings: [/of/file => Echo, "*.txt => Echo"]
            """)) {
      assertThat(get(server.port(), "/of/file")).contains("192.0.2.7");
      assertThat(get(server.port(), "/a/b.txt")).startsWith("HTTP/1.1 200");
      assertThat(get(server.port(), "/of/code")).startsWith("HTTP/1.1 404");
      assertThat(get(server.internalPort(), "/admin/version")).contains("\r\n\r\n1.10");
      assertThat(get(server.internalPort(), "/admin/vars")).startsWith("HTTP/1.1 404");
      try (SocketChannel unix =
          SocketChannel.open(UnixDomainSocketAddress.of(folder.resolve("app.sock")))) {
        assertThat(unix.isConnected()).isTrue();
      }
    }
  }

  @Test
  void setsTheProxyProtocol() throws IOException {
    try (Server server = start("server: {network: {proxy_protocol_from: [127.0.0.1]}}")) {
      String header = "PROXY TCP4 192.0.2.9 192.0.2.1 5 80\r\n";
      assertThat(
              get(new Socket(InetAddress.getLoopbackAddress(), server.port()), header, "/of/code"))
          .contains("192.0.2.9");
    }
  }

  @Test
  void findsTlsFilesBesideTheConfigurationFile() throws IOException {
    for (String name : List.of("ec.pem", "ec.key", "root.pem")) {
      Files.writeString(folder.resolve(name), TestCertificates.text(name));
    }
    try (Server server =
        start(
            """
            server:
              tls:
                certificate_chain: ec.pem
                private_key: ec.key
                required_client_certificates: root.pem
                jdk_engine: true
            """)) {
      assertThat(getOverTls(server, "client")).startsWith("HTTP/1.1 200");
      assertThatThrownBy(() -> getOverTls(server, null)).isInstanceOf(IOException.class);
    }
  }

  private static String getOverTls(Server server, String certificate) throws IOException {
    SSLSocketFactory sockets = TestCertificates.clientContext(certificate).getSocketFactory();
    return get(sockets.createSocket("127.0.0.1", server.port()), "", "/of/code");
  }
}
