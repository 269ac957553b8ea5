package dev.oneport.client;

import static dev.oneport.client.Remotes.HELLO;
import static dev.oneport.client.Remotes.failureOf;
import static dev.oneport.client.Remotes.method;
import static dev.oneport.client.Remotes.put;
import static dev.oneport.client.Remotes.to;
import static dev.oneport.client.ScriptedServer.SILENT;
import static dev.oneport.client.ScriptedServer.reply;
import static dev.oneport.client.ScriptedServer.says;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import com.google.protobuf.ByteString;
import dev.oneport.client.ScriptedServer.Script;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.testing.baidu.BaiduFrame;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class BadReplyTest {
  private static final ByteString GOOD = HELLO.toByteString();

  static Stream<Arguments> replies() throws IOException {
    ByteString.Output bomb = ByteString.newOutput();
    try (OutputStream gzip = new GZIPOutputStream(bomb)) {
      gzip.write(new byte[100_000]);
    }
    return Stream.of(
        bad(
            "does not start with PRPC",
            request -> "HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(UTF_8)),
        bad("the server sent a request", BaiduFrame::toBytes),
        bad("no call has correlation_id=99", changed(GOOD, meta -> meta.setCorrelationId(99))),
        bad("Cannot read remote.Note", changed(ByteString.fromHex("0aff"), meta -> {})),
        bad("not valid gzip", changed(GOOD, meta -> meta.setCompressType(2))),
        bad("compress_type=9", changed(GOOD, meta -> meta.setCompressType(9))),
        bad("CRC-32C", changed(GOOD, meta -> meta.setChecksumType(1))),
        bad("attachment_size=500", changed(GOOD, meta -> meta.setAttachmentSize(500))),
        bad(
            "larger than body_size",
            request -> HexFormat.of().parseHex("505250430000000100000002")),
        bad("not an RpcMeta", request -> HexFormat.of().parseHex("505250430000000100000001ff")),
        bad(
            "inflates past maxBodyBytes=1000",
            changed(bomb.toByteString(), meta -> meta.setCompressType(2))),
        bad("above maxBodyBytes=1000", changed(ByteString.copyFrom(new byte[5000]), meta -> {})),
        bad( // Announces 2 GB, and sends none of it.
            "above maxBodyBytes=1000",
            request ->
                ByteBuffer.wrap(reply(request, GOOD).toBytes())
                    .putInt(4, Integer.MAX_VALUE)
                    .array()));
  }

  private static Arguments bad(String reason, Script script) {
    return arguments(reason, script);
  }

  private static Script changed(
      ByteString payload, Consumer<dev.oneport.testing.baidu.proto.Meta.Builder> change) {
    return request -> reply(request, payload).with(change).toBytes();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("replies")
  void failsItsCallAndNotTheNext(String reason, Script script) throws Exception {
    try (ScriptedServer server = new ScriptedServer(script);
        Channel channel = to(server).limit(Limit.MAX_BODY_BYTES, 1000).build()) {
      RpcException failure = failureOf(() -> method(channel, "Get").call(HELLO));
      assertThat(failure.brpcCode()).isEqualTo(2002);
      assertThat(failure.text()).contains(server.address(), "attempt 1", reason);
      server.script = says("fine");
      assertThat(put(channel)).isEqualTo("fine");
    }
  }

  @Test
  void halfAReplyEndsAtTheDeadline() throws Exception {
    try (ScriptedServer server = new ScriptedServer(r -> Arrays.copyOf(says("x").answer(r), 15));
        Channel channel = to(server).build()) {
      ClientController controller = channel.newController().setTimeout(Duration.ofMillis(100));
      assertThat(failureOf(() -> method(channel, "Put").call(controller, HELLO)).code())
          .isEqualTo(ErrorCode.DEADLINE_EXCEEDED);
    }
  }

  @Test
  void dropsTheReplyToACallThatWasGivenUp() throws Exception {
    try (ScriptedServer server = new ScriptedServer(SILENT);
        Channel channel = to(server).build()) {
      ClientController controller = channel.newController();
      CompletableFuture<?> first = method(channel, "Put").callAsync(controller, HELLO);
      BaiduFrame request = server.requests.take();
      controller.startCancel();
      assertThat(failureOf(first::join).code()).isEqualTo(ErrorCode.CANCELLED);
      server.sockets.get(0).getOutputStream().write(says("late").answer(request));
      server.script = says("own");
      assertThat(put(channel)).isEqualTo("own");
      assertThat(server.sockets).hasSize(1);
    }
  }
}
