package dev.oneport.server.baidu;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import com.google.protobuf.RpcCallback;
import com.google.protobuf.RpcController;
import dev.oneport.protocol.Controller;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.generic.proto.EchoService;
import dev.oneport.server.generic.proto.Ping;
import dev.oneport.server.generic.proto.Pong;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import dev.oneport.testing.baidu.proto.Meta;
import io.netty.channel.epoll.Epoll;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays frames that a brpc 1.17 client sent, and compares with what its server answered. */
class RecordedFramesTest {
  static final class Recording {
    String name;
    String message;
    String request;
    String response;

    @Override
    public String toString() {
      return name;
    }
  }

  private static Server epoll;
  private static Server nio;

  static List<Recording> recordings() throws IOException {
    try (InputStream json =
        RecordedFramesTest.class.getResourceAsStream("/cases/baidu-std-frames.json")) {
      return List.of(
          new Gson().fromJson(new String(json.readAllBytes(), UTF_8), Recording[].class));
    }
  }

  @BeforeAll
  static void start() {
    EchoService echo =
        new EchoService() {
          @Override
          public void echo(RpcController controller, Ping request, RpcCallback<Pong> done) {
            Controller cntl = (Controller) controller;
            cntl.responseAttachment().writeBytes(cntl.requestAttachment());
            cntl.setResponseCompression(cntl.requestCompression());
            cntl.setResponseChecksum(cntl.requestHasChecksum());
            done.run(Pong.newBuilder().setMessage(request.getMessage()).build());
          }
        };
    epoll = Fixtures.server().addService(echo).start();
    nio = Fixtures.server().forceNio().addService(echo).start();
  }

  @AfterAll
  static void stop() {
    epoll.close();
    nio.close();
  }

  @Test
  void usesTheTransportAskedFor() {
    assertThat(epoll.transport()).isEqualTo(Epoll.isAvailable() ? "epoll" : "nio");
    assertThat(nio.transport()).isEqualTo("nio");
    assertThat(Epoll.isAvailable()).isEqualTo(System.getProperty("os.name").equals("Linux"));
  }

  @ParameterizedTest
  @MethodSource("recordings")
  void answersAsBrpcDid(Recording recording) throws IOException {
    byte[] request = HexFormat.of().parseHex(recording.request);
    for (Server server : List.of(epoll, nio)) {
      try (BaiduClient client = new BaiduClient(server.port())) {
        for (byte next : request) {
          client.socket().getOutputStream().write(next);
        }
        check(recording, client.read());
        client.socket().getOutputStream().write(request);
        check(recording, client.read());
      }
    }
  }

  private static void check(Recording recording, BaiduFrame reply) throws IOException {
    BaiduFrame expected =
        BaiduFrame.read(new ByteArrayInputStream(HexFormat.of().parseHex(recording.response)));
    List<Function<Meta, Object>> fields =
        List.of(
            Meta::getResponse,
            Meta::getCorrelationId,
            Meta::getCompressType,
            Meta::getContentType,
            Meta::getChecksumType,
            Meta::getChecksumValue,
            Meta::getUserFieldsMap);
    for (Function<Meta, Object> field : fields) {
      assertThat(field.apply(reply.meta())).isEqualTo(field.apply(expected.meta()));
    }
    assertThat(reply.attachment()).isEqualTo(expected.attachment());
    assertThat(
            Pong.parseFrom(Packing.unpack(reply.meta().getCompressType(), reply.payload()))
                .getMessage())
        .isEqualTo(recording.message);
  }

  @Test
  void namesAMissingRequiredField() throws IOException {
    try (BaiduClient client = new BaiduClient(epoll.port())) {
      BaiduFrame reply = client.call("EchoService", "Echo", Ping.getDefaultInstance());
      assertThat(reply.errorCode()).isEqualTo(1003);
      assertThat(reply.errorText()).contains("example.Ping", "required fields: message");
    }
  }
}
