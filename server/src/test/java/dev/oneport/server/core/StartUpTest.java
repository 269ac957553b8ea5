package dev.oneport.server.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.BlockingService;
import dev.oneport.bvar.Variables;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.FixtureProto;
import dev.oneport.server.fixture.proto.Nothing;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.server.generic.proto.EchoService;
import dev.oneport.server.generic.proto.Ping;
import dev.oneport.server.generic.proto.Pong;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class StartUpTest {
  private final RpcService echo = Fixtures.echoService().build();

  @Test
  void saysThatThePortIsInUse() {
    try (Server first = Fixtures.server().start()) {
      assertThatThrownBy(() -> Fixtures.server().port(first.port()).start())
          .isInstanceOf(UncheckedIOException.class)
          .hasMessageContainingAll("127.0.0.1:" + first.port(), "in use", "another port");
    }
  }

  @Test
  void aFailedStartLeavesThePortFree() {
    int port;
    try (Server probe = Fixtures.server().start()) {
      port = probe.port();
    }
    assertThatThrownBy(() -> Fixtures.server().port(port).addService(echo).addService(echo).start())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage("The service fixture.Fixture is added twice; remove one addService call");
    assertThat(Variables.find("rpc_server_" + port + "_error")).isEmpty();
    try (Server second = Fixtures.server().port(port).addService(echo).start()) {
      assertThat(second.port()).isEqualTo(port);
    }
  }

  @Test
  void aWrongBindingListsWhatTheDescriptorHas() {
    assertThatThrownBy(() -> RpcService.builder(FixtureProto.getDescriptor(), "Nope"))
        .hasMessage("fixture.proto has no service Nope; it has [Fixture]");
    assertThatThrownBy(
            () -> Fixtures.service().unary("echo", Text.class, (cntl, request) -> request))
        .hasMessageContaining("has no method echo; it has [Echo, Other");
    assertThatThrownBy(
            () -> Fixtures.service().unary("Echo", Nothing.class, (cntl, request) -> request))
        .hasMessageContaining("takes fixture.Text, not fixture.Nothing");
    assertThatThrownBy(
            () -> Fixtures.service().unary("Chat", Text.class, (cntl, request) -> request))
        .hasMessageContaining("bind it with bidiStreaming");
    assertThatThrownBy(
            () -> Fixtures.echoService().unary("Echo", Text.class, (cntl, request) -> request))
        .hasMessageContaining("bound twice");
  }

  @Test
  void servesAGenericBlockingService() throws IOException {
    BlockingService service =
        EchoService.newReflectiveBlockingService(
            (controller, request) -> {
              if (request.getMessage().isEmpty()) {
                controller.setFailed("say something");
                return null;
              }
              return Pong.newBuilder().setMessage(request.getMessage()).build();
            });
    try (Server server = Fixtures.server().addService(service).start();
        BaiduClient client = new BaiduClient(server.port())) {
      BaiduFrame reply =
          client.call("EchoService", "Echo", Ping.newBuilder().setMessage("hi").build());
      assertThat(Pong.parseFrom(reply.payload()).getMessage()).isEqualTo("hi");
      BaiduFrame failure =
          client.call("EchoService", "Echo", Ping.newBuilder().setMessage("").build());
      assertThat(failure.errorCode()).isEqualTo(2001);
      assertThat(failure.errorText()).isEqualTo("say something");
    }
  }

  @Test
  void aHandlerCanAskTheServerToQuit() throws IOException {
    CompletableFuture<Server> own = new CompletableFuture<>();
    Handler.Unary<Text> quit =
        (cntl, request) -> {
          own.get().close();
          return request;
        };
    Server server =
        Fixtures.server()
            .addService(Fixtures.service().unary("Echo", Text.class, quit).build())
            .start();
    own.complete(server);
    try (BaiduClient client = new BaiduClient(server.port())) {
      client.send(Fixtures.frame("Echo", 1, "bye"));
      server.runUntilAskedToQuit();
      assertThat(Fixtures.messageOf(client.read())).isEqualTo("bye");
    }
  }
}
