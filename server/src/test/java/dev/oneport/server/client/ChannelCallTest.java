package dev.oneport.server.client;

import static dev.oneport.server.client.Channels.HELLO;
import static dev.oneport.server.client.Channels.failureOf;
import static dev.oneport.server.client.Channels.method;
import static dev.oneport.server.client.Channels.to;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.ByteString;
import com.google.protobuf.ServiceException;
import dev.oneport.client.Channel;
import dev.oneport.client.ChannelProtocol;
import dev.oneport.client.ClientController;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.server.generic.proto.EchoService;
import dev.oneport.server.generic.proto.Ping;
import dev.oneport.server.generic.proto.Pong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ChannelCallTest {
  private static Server server;

  @BeforeAll
  static void start() {
    RpcService fixture =
        Fixtures.service()
            .unary("Echo", Text.class, ChannelCallTest::mirror)
            .unary(
                "Other",
                Text.class,
                (cntl, request) -> {
                  RpcException failure =
                      new RpcException(ErrorCode.valueOf(request.getMessage()), "why")
                          .withDetail(request);
                  throw request.hasChild() ? failure.withBrpcCode(4242) : failure;
                })
            .build();
    EchoService.BlockingInterface generic =
        (cntl, ping) -> {
          if (ping.getMessage().isEmpty()) {
            cntl.setFailed("empty");
          }
          return Pong.newBuilder().setMessage(ping.getMessage()).build();
        };
    server =
        Fixtures.server()
            .addService(fixture)
            .addService(EchoService.newReflectiveBlockingService(generic))
            .authenticator(caller -> caller.data().toStringUtf8().equals("key") ? "friend" : null)
            .start();
  }

  private static Text mirror(Controller cntl, Text request) {
    cntl.responseAttachment().writeBytes(cntl.requestAttachment());
    cntl.setResponseCompression(cntl.requestCompression());
    cntl.setResponseChecksum(cntl.requestHasChecksum());
    cntl.responseMetadata()
        .add(
            "seen",
            cntl.identity() + " " + cntl.requestId() + " " + cntl.requestMetadata().get("tag"))
        .add(
            "packing",
            cntl.requestCompression() + " " + cntl.requestHasChecksum() + " " + cntl.logId());
    return request;
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  private static Channel open(ChannelProtocol protocol) {
    return to(protocol, server).credentials(() -> "key").build();
  }

  @ParameterizedTest
  @EnumSource
  void carriesCredentialsAndMetadata(ChannelProtocol protocol) {
    try (Channel channel = open(protocol)) {
      ClientController controller = channel.newController().setRequestId("r1");
      controller.requestMetadata().add("tag", "a").add("tag", "b");
      assertThat(method(channel, "Echo").call(controller, HELLO)).isEqualTo(HELLO);
      assertThat(controller.responseMetadata().get("seen")).isEqualTo("friend r1 a,b");
    }
  }

  @ParameterizedTest
  @EnumSource
  void wrongCredentialsFailEveryCallSayingSo(ChannelProtocol protocol) {
    try (Channel channel = to(protocol, server).credentials(() -> "guess").build()) {
      for (int round = 0; round < 2; round++) {
        var calls =
            Stream.generate(() -> method(channel, "Echo").callAsync(HELLO)).limit(5).toList();
        assertThat(calls)
            .extracting(call -> failureOf(call::join).code())
            .containsOnly(ErrorCode.UNAUTHENTICATED);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void baiduStdCarriesAttachmentsCompressionAndChecksums(Compression compression) {
    try (Channel channel = open(ChannelProtocol.BAIDU_STD)) {
      ByteString attachment = ByteString.copyFromUtf8("tail".repeat(50_000));
      Text large = Fixtures.text("body".repeat(50_000));
      ClientController controller =
          channel
              .newController()
              .setRequestAttachment(attachment)
              .setRequestCompression(compression)
              .setRequestChecksum(true)
              .setLogId(7);
      assertThat(method(channel, "Echo").call(controller, large).equals(large)).isTrue();
      assertThat(controller.responseAttachment().equals(attachment)).isTrue();
      assertThat(controller.responseMetadata().get("packing")).isEqualTo(compression + " true 7");
    }
  }

  @ParameterizedTest
  @EnumSource
  void anErrorKeepsItsKindAndItsCode(ChannelProtocol protocol) {
    try (Channel channel = open(protocol)) {
      for (ErrorCode code : ErrorCode.values()) {
        Text request = Fixtures.text(code.name());
        RpcException failure = failureOf(() -> method(channel, "Other").call(request));
        assertThat(failure.brpcCode()).isEqualTo(code.brpcCode());
        assertThat(failure.code().grpcStatus()).isEqualTo(code.grpcStatus());
        assertThat(failure.code().isRefusal()).as("%s", code).isEqualTo(code.isRefusal());
        assertThat(failure.text()).contains(": why");
        assertThat(failure.details()).hasSize(protocol == ChannelProtocol.GRPC ? 1 : 0);
      }
      RpcException own =
          failureOf(
              () ->
                  method(channel, "Other")
                      .call(Text.newBuilder().setMessage("NOT_FOUND").setChild(HELLO).build()));
      assertThat(own.code()).isEqualTo(ErrorCode.NOT_FOUND);
      assertThat(own.brpcCode()).isEqualTo(4242);
    }
  }

  @ParameterizedTest
  @EnumSource
  void servesGenericStubs(ChannelProtocol protocol) throws Exception {
    try (Channel channel = open(protocol)) {
      Ping ping = Ping.newBuilder().setMessage("hi").build();
      Ping empty = Ping.newBuilder().setMessage("").build();
      EchoService.BlockingInterface blocking = EchoService.newBlockingStub(channel);
      assertThat(blocking.echo(null, ping).getMessage()).isEqualTo("hi");
      assertThatThrownBy(() -> blocking.echo(channel.newController(), empty))
          .isInstanceOf(ServiceException.class)
          .hasCauseInstanceOf(RpcException.class);
      assertThatThrownBy(() -> blocking.echo(null, Ping.getDefaultInstance()))
          .hasMessageContaining("lacks required fields: message");

      CompletableFuture<Pong> answered = new CompletableFuture<>();
      EchoService.newStub(channel).echo(channel.newController(), ping, answered::complete);
      assertThat(answered.get().getMessage()).isEqualTo("hi");
      CompletableFuture<Pong> failed = new CompletableFuture<>();
      ClientController controller = channel.newController();
      EchoService.newStub(channel).echo(controller, empty, failed::complete);
      assertThat(failed.get()).isNull();
      assertThat(controller.errorText()).endsWith("attempt 1: empty");
    }
  }
}
