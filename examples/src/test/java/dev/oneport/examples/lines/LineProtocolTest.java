package dev.oneport.examples.lines;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.examples.hello.HelloServer;
import dev.oneport.examples.hello.proto.Greeting;
import dev.oneport.examples.hello.proto.Name;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.server.Server;
import dev.oneport.testing.baidu.BaiduClient;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.Socket;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class LineProtocolTest {
  @Test
  void sharesThePortAndTheFiltersWithTheBuiltInProtocols() throws IOException {
    List<String> protocols = new CopyOnWriteArrayList<>();
    ServerFilter note =
        (cntl, request, next) -> {
          protocols.add(cntl.protocol());
          return next.call(request);
        };
    Name ada = Name.newBuilder().setName("Ada").build();
    try (Server server =
            Server.builder()
                .host("127.0.0.1")
                .port(0)
                .addProtocol(new LineProtocol())
                .filter(note)
                .addService(HelloServer.greeter())
                .start();
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.port());
        BaiduClient baidu = new BaiduClient(server.port())) {
      String reply =
          exchange(
              socket, ">Greeter Greet " + Base64.getEncoder().encodeToString(ada.toByteArray()));
      assertThat(Greeting.parseFrom(Base64.getDecoder().decode(reply.substring(1))).getText())
          .isEqualTo("Hello, Ada");
      assertThat(exchange(socket, ">Greeter Wave "))
          .isEqualTo("-1002 Fail to find method=Greeter/Wave");
      assertThat(exchange(socket, ">Greeter Greet /w=="))
          .startsWith("-1003 Cannot read hello.Name");
      assertThat(exchange(socket, "what?")).isEqualTo("-1003 Send >Service Method BASE64");
      assertThat(baidu.call("Greeter", "Greet", ada).errorCode()).isZero();
    }
    assertThat(protocols).containsExactly("lines", "baidu_std");
  }

  private static String exchange(Socket socket, String line) throws IOException {
    socket.getOutputStream().write((line + "\n").getBytes(UTF_8));
    return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8)).readLine();
  }
}
