package dev.oneport.server.client;

import static dev.oneport.server.client.Channels.HELLO;
import static dev.oneport.server.client.Channels.failureOf;
import static dev.oneport.server.client.Channels.method;
import static dev.oneport.server.client.Channels.serve;
import static dev.oneport.server.client.Channels.to;
import static org.assertj.core.api.Assertions.assertThat;

import dev.oneport.bvar.Flag;
import dev.oneport.client.Channel;
import dev.oneport.client.ChannelProtocol;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;

class ChannelPagesTest {
  private static String page(Server server, String path) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + server.port() + path))
            .version(HttpClient.Version.HTTP_1_1)
            .header("user-agent", "curl/8")
            .build();
    return HttpClient.newHttpClient().send(request, HttpResponse.BodyHandlers.ofString()).body();
  }

  @Test
  void thePagesShowAChannelsConnectionVariablesAndCalls() throws Exception {
    try (Server server = serve(Fixtures.echoService())) {
      String row = "127.0.0.1:" + server.port() + " *\\|.*\\|grpc";
      Flag<?> tracing = Flag.find("enable_rpcz").orElseThrow();
      tracing.setFromText("true");
      try (Channel channel = to(ChannelProtocol.GRPC, server).name("shown").build()) {
        method(channel, "Echo").call(HELLO);
        failureOf(() -> method(channel, "Other").call(HELLO));
        assertThat(page(server, "/connections")).containsPattern(row);
        assertThat(page(server, "/vars/rpc_client_shown_*"))
            .contains(
                "rpc_client_shown_fixture_fixture_echo_count : 1",
                "rpc_client_shown_fixture_fixture_other_error : 1");
        assertThat(page(server, "/rpcz")).containsPattern(" C trace=.*fixture.Fixture.Other");
      } finally {
        tracing.setFromText("false");
      }
      assertThat(page(server, "/connections")).doesNotContainPattern(row);
    }
  }
}
