package dev.oneport.server.baidu;

import static dev.oneport.server.fixture.Fixtures.frame;
import static dev.oneport.server.fixture.Fixtures.messageOf;
import static dev.oneport.server.fixture.Fixtures.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.baidu.BaiduClient;
import dev.oneport.testing.baidu.BaiduFrame;
import dev.oneport.testing.baidu.proto.Meta;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BaiduStdTest {
  private static final int MAX_BODY_BYTES = 1 << 20;
  private static Server server;
  private BaiduClient client;

  @BeforeAll
  static void start() {
    RpcService service =
        Fixtures.service()
            .unary(
                "Echo",
                Text.class,
                (cntl, request) -> {
                  cntl.setResponseAttachment(cntl.requestAttachment().retain());
                  cntl.setResponseCompression(cntl.requestCompression());
                  return request;
                })
            .unary("Other", Text.class, BaiduStdTest::describe)
            .build();
    server =
        Fixtures.server().limit(Limit.MAX_BODY_BYTES, MAX_BODY_BYTES).addService(service).start();
  }

  private static Text describe(Controller cntl, Text request) {
    cntl.responseMetadata().add("seen", String.valueOf(cntl.requestMetadata().get("Tenant")));
    if (request.getMessage().equals("fail")) {
      throw RpcException.ofBrpcCode(70_001, "out of stock: 世界");
    }
    Duration left = cntl.timeLeft();
    return text(
        cntl.protocol()
            + " "
            + cntl.logId()
            + " "
            + cntl.requestId()
            + " "
            + (left == null ? "none" : left.toHours() + "h"));
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @BeforeEach
  void connect() throws IOException {
    client = new BaiduClient(server.port());
  }

  @AfterEach
  void disconnect() throws IOException {
    client.close();
  }

  @ParameterizedTest
  @CsvSource({
    "Fixture, Echo, 0, ''",
    "fixture.Fixture, Echo, 0, ''",
    "Nope, Echo, 1001, Fail to find service=Nope",
    "no.Such, Echo, 1002, Fail to find method=no.Such/Echo",
    "Fixture, echo, 1002, Fail to find method=Fixture/echo",
    "Fixture, Plain, 1002, fixture.Fixture.Plain is not implemented",
    "Fixture, Chat, 1002, 'is a streaming method, which baidu_std cannot carry'"
  })
  void findsMethodsAsBrpcDoes(String service, String method, int code, String error)
      throws IOException {
    BaiduFrame reply = client.call(service, method, text(""));
    assertThat(reply.errorCode()).isEqualTo(code);
    assertThat(reply.errorText()).contains(error);
  }

  @Test
  void showsTheHandlerIdsFieldsAndTimeout() throws IOException {
    BaiduFrame reply =
        client.call(
            frame("Other", -7, "")
                .with(
                    meta ->
                        meta.putUserFields("tenant", "blue")
                            .getRequestBuilder()
                            .setLogId(4711)
                            .setRequestId("req-42")
                            .setTimeoutMs(9_000_000)));
    assertThat(messageOf(reply)).isEqualTo("baidu_std 4711 req-42 2h");
    assertThat(reply.meta().getCorrelationId()).isEqualTo(-7);
    assertThat(reply.meta().getUserFieldsMap()).isEqualTo(Map.of("seen", "blue"));
  }

  @Test
  void sendsABusinessCodeWithItsTextAndFields() throws IOException {
    BaiduFrame reply = client.call(frame("Other", 1, "fail"));
    assertThat(reply.errorCode()).isEqualTo(70_001);
    assertThat(reply.errorText()).isEqualTo("out of stock: 世界");
    assertThat(reply.meta().getUserFieldsMap()).containsKey("seen");
    assertThat(reply.payload().size()).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void compressesMessagesOfAnySize(int type) throws IOException {
    Random random = new Random(type);
    for (int size : new int[] {0, 1, 17, 32_764, 32_767, 65_540, 700_000}) {
      StringBuilder words = new StringBuilder();
      while (words.length() < size) {
        words.append(Integer.toString(random.nextInt(3000), 36).repeat(1 + random.nextInt(4)));
      }
      assertRoundTrip(type, words.substring(0, size));
    }
    for (int period = 1; period <= 70; period++) {
      assertRoundTrip(
          type,
          random
              .ints(period, 'a', 'z')
              .mapToObj(Character::toString)
              .collect(Collectors.joining())
              .repeat(5000 / period));
    }
    assertRoundTrip(type, "hello world".repeat(20_000));
  }

  private void assertRoundTrip(int type, String message) throws IOException {
    ByteString plain = text(message).toByteString();
    BaiduFrame reply =
        client.call(raw(Packing.pack(type, plain)).with(meta -> meta.setCompressType(type)));
    assertThat(reply.meta().getCompressType()).as(reply.errorText()).isEqualTo(type);
    assertThat(Packing.unpack(type, reply.payload()).equals(plain))
        .as("%d bytes", plain.size())
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void refusesBodiesThatInflateTooFarOrAreCorrupt(int type) throws IOException {
    ByteString bomb = Packing.pack(type, text("x".repeat(2 * MAX_BODY_BYTES)).toByteString());
    assertRefused(
        raw(bomb).with(meta -> meta.setCompressType(type)), "inflates past maxBodyBytes=1048576");
    ByteString good = Packing.pack(type, text("abc".repeat(100)).toByteString());
    assertRefused(
        raw(good.substring(0, good.size() - 3)).with(meta -> meta.setCompressType(type)),
        "is not valid");
    assertRefused(raw(ByteString.EMPTY).with(meta -> meta.setCompressType(type)), "is not valid");
  }

  @Test
  void checksAChecksumThatSpansTheAttachment() throws IOException {
    BaiduFrame request = frame("Echo", 1, "hi").withAttachment(ByteString.copyFromUtf8("tail"));
    CRC32C crc = new CRC32C();
    crc.update(request.payload().concat(request.attachment()).toByteArray());
    ByteString masked =
        ByteString.copyFrom(
            ByteBuffer.allocate(4)
                .putInt(Integer.rotateRight((int) crc.getValue(), 15) + 0xa282ead8)
                .array());
    BaiduFrame summed = request.with(meta -> meta.setChecksumType(1).setChecksumValue(masked));
    assertThat(messageOf(client.call(summed.with(meta -> meta.setChecksumWithAttachment(true)))))
        .isEqualTo("hi");
    assertRefused(summed, "checksum does not match");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"1|{\"message\":\"hi\"}", "2|{\"message\":\"hi\"}", "3|message: \"hi\""})
  void readsEachContentType(int type, String payload) throws IOException {
    assertThat(
            messageOf(
                client.call(
                    raw(ByteString.copyFromUtf8(payload)).with(meta -> meta.setContentType(type)))))
        .isEqualTo("hi");
    assertRefused(
        raw(ByteString.copyFromUtf8("}")).with(meta -> meta.setContentType(type)),
        "Cannot read fixture.Text");
  }

  @Test
  void refusesOneBadFrameAndKeepsTheConnection() throws IOException {
    Text deep = text("");
    for (int i = 0; i < 101; i++) {
      deep = Text.newBuilder().setChild(deep).build();
    }
    assertRefused(raw(deep.toByteString()), "maxNesting=100");
    assertRefused(raw(ByteString.fromHex("0aff")), "Cannot read fixture.Text from protobuf");
    assertRefused(frame("Echo", 1, "x").with(meta -> meta.setCompressType(4)), "compress_type=4");
    assertRefused(frame("Echo", 1, "x").with(meta -> meta.setContentType(9)), "content_type=9");
    assertRefused(
        frame("Echo", 1, "x").with(meta -> meta.setAttachmentSize(99)), "attachment_size=99");
    assertRefused(
        frame("Echo", 1, "").with(meta -> meta.setAttachmentSize(-1)), "attachment_size=-1");
    assertRefused(frame("Echo", 1, "x").with(Meta.Builder::clearRequest), "has no request");
    assertRefused(frame("Echo", 1, "x".repeat(MAX_BODY_BYTES)), "maxBodyBytes=1048576");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "505250430000000100000002",
        "50525043000000020000000200ff",
        "505250437fffffff7fffffff",
        "505250437fffffff00000010"
      })
  void closesWhenTheBytesAreNotAFrame(String hex) throws IOException {
    assertThat(messageOf(client.call(frame("Echo", 1, "before")))).isEqualTo("before");
    client.socket().getOutputStream().write(HexFormat.of().parseHex(hex));
    assertThat(client.isClosedByServer()).isTrue();
  }

  @Test
  void echoesLargeAttachmentsThatArriveInPieces() throws IOException {
    Random random = new Random(1);
    byte[] bytes = new byte[128 << 10];
    for (int call = 0; call < 200; call++) {
      random.nextBytes(bytes);
      BaiduFrame request = frame("Echo", call, "big").withAttachment(ByteString.copyFrom(bytes));
      byte[] wire = request.toBytes();
      for (int at = 0, length; at < wire.length; at += length) {
        length = Math.min(1 + random.nextInt(40_000), wire.length - at);
        client.socket().getOutputStream().write(wire, at, length);
      }
      assertThat(client.read().attachment().equals(request.attachment())).isTrue();
    }
  }

  @Test
  void answersMoreCallsThanMayBeInFlight() throws IOException {
    BaiduFrame[] requests =
        IntStream.range(0, 3000)
            .mapToObj(id -> frame("Echo", id, "n" + id))
            .toArray(BaiduFrame[]::new);
    client.send(requests);
    Set<Long> answered = new HashSet<>();
    for (int i = 0; i < requests.length; i++) {
      BaiduFrame reply = client.read();
      assertThat(messageOf(reply)).isEqualTo("n" + reply.meta().getCorrelationId());
      answered.add(reply.meta().getCorrelationId());
    }
    assertThat(answered).hasSize(requests.length);
  }

  @Test
  void answersAClientThatHasShutItsSendingSide() throws IOException {
    client.send(frame("Echo", 1, "last"));
    client.socket().shutdownOutput();
    assertThat(messageOf(client.read())).isEqualTo("last");
    assertThat(client.isClosedByServer()).isTrue();
  }

  private static BaiduFrame raw(ByteString payload) {
    return BaiduFrame.request("Fixture", "Echo", 5, payload);
  }

  private void assertRefused(BaiduFrame request, String cause) throws IOException {
    BaiduFrame reply = client.call(request);
    assertThat(reply.errorCode()).isEqualTo(1003);
    assertThat(reply.errorText()).contains(cause);
    assertThat(reply.meta().getCorrelationId()).isEqualTo(request.meta().getCorrelationId());
    assertThat(messageOf(client.call(frame("Echo", 6, "after")))).isEqualTo("after");
  }
}
