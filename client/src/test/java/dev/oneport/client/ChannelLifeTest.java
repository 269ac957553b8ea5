package dev.oneport.client;

import static dev.oneport.client.Remotes.HELLO;
import static dev.oneport.client.Remotes.SERVICE;
import static dev.oneport.client.Remotes.eventually;
import static dev.oneport.client.Remotes.failureOf;
import static dev.oneport.client.Remotes.method;
import static dev.oneport.client.Remotes.note;
import static dev.oneport.client.Remotes.put;
import static dev.oneport.client.Remotes.to;
import static dev.oneport.client.Remotes.variable;
import static dev.oneport.client.ScriptedServer.SILENT;
import static dev.oneport.client.ScriptedServer.named;
import static dev.oneport.client.ScriptedServer.says;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Empty;
import dev.oneport.bvar.Variables;
import dev.oneport.client.proto.Note;
import dev.oneport.client.proto.RemoteProto;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.internal.outgoing.Outgoing;
import dev.oneport.testing.baidu.BaiduFrame;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ChannelLifeTest {
  private ScriptedServer server;

  @BeforeEach
  void start() throws IOException {
    server = named("fine");
  }

  @AfterEach
  void stop() throws Exception {
    server.close();
  }

  private static Stream<String> threadNames() {
    return Thread.getAllStackTraces().keySet().stream().map(Thread::getName);
  }

  @Test
  void closingCancelsCallsAndLeavesNoThreadVariableOrConnection() throws Exception {
    Channel channel = Channel.builder().target("localhost:" + server.port()).name("life").build();
    var put = method(channel, "Put");
    put.callAsync(HELLO).join();
    assertThat(variable("rpc_client_life_remote_remote_put_count")).isOne();
    assertThat(threadNames()).anyMatch(name -> name.startsWith("oneport-client"));
    server.script = SILENT;
    CompletableFuture<Note> open = put.callAsync(HELLO);

    channel.close();
    channel.close();

    assertThat(open).isDone();
    assertThat(failureOf(open::join).text()).endsWith("The channel is closed");
    assertThat(failureOf(() -> put.call(HELLO)).code()).isEqualTo(ErrorCode.CANCELLED);
    assertThat(failureOf(method(channel, "Get").callAsync(HELLO)::join).code())
        .isEqualTo(ErrorCode.CANCELLED);
    assertThat(threadNames())
        .noneMatch(name -> name.startsWith("oneport-client") || name.equals("bvar-sampler"));
    assertThat(Variables.list("rpc_client_*")).isEmpty();
    assertThat(Outgoing.connections()).isEmpty();
  }

  @Test
  void aCallbackMayBlockAndMayCloseTheChannel() throws Exception {
    server.script = SILENT;
    try (Channel channel = to(server).build()) {
      CompletableFuture<String> second =
          method(channel, "Put")
              .callAsync(HELLO)
              .thenApply(
                  first -> {
                    String text = put(channel);
                    channel.close();
                    return text;
                  });
      answerHeldRequest();
      assertThat(second.join()).isEqualTo("fine");
    }
  }

  private void answerHeldRequest() throws Exception {
    BaiduFrame held = server.requests.take();
    server.script = says("fine");
    server.sockets.get(0).getOutputStream().write(server.script.answer(held));
  }

  @Test
  void aBlockingCallOnTheIoThreadFailsUnsent() throws Exception {
    server.script = SILENT;
    try (Channel channel = to(server).options(CallOptions.DEFAULT.withNonBlocking()).build()) {
      CompletableFuture<String> second =
          method(channel, "Put").callAsync(HELLO).thenApply(first -> put(channel));
      answerHeldRequest();
      eventually(second::isDone); // A thread that joins may run the callback itself.
      assertThatThrownBy(second::join)
          .hasMessageContaining("would block an I/O thread; use callAsync");
      assertThat(server.requests).isEmpty();
    }
  }

  @Test
  void anInterruptCancelsTheCall() {
    server.script = SILENT;
    try (Channel channel = to(server).build()) {
      Thread.currentThread().interrupt();
      assertThat(failureOf(() -> put(channel)).code()).isEqualTo(ErrorCode.CANCELLED);
      assertThat(Thread.interrupted()).isTrue();
    }
  }

  @Test
  void callsAboveTheLimitAreRefusedAndAControllerServesOneAtATime() {
    server.script = SILENT;
    try (Channel channel = to(server).limit(Limit.MAX_QUEUED_CALLS, 1).build()) {
      ClientController busy = channel.newController();
      method(channel, "Put").callAsync(busy, HELLO);
      assertThat(failureOf(() -> put(channel)).text()).contains("maxQueuedCalls=1");
      assertThatThrownBy(() -> method(channel, "Put").call(busy, HELLO))
          .hasMessageContaining("newController()");
    }
  }

  @Test
  void whatAServerWouldCloseTheConnectionOverIsNotSent() {
    try (Channel channel = to(server).limit(Limit.MAX_BODY_BYTES, 100).build()) {
      var put = method(channel, "Put");
      assertThat(failureOf(() -> put.call(note("x".repeat(101)))).text())
          .contains("maxBodyBytes=100");
      ClientController wordy = channel.newController();
      wordy.requestMetadata().add("big", "x".repeat(70_000));
      assertThat(failureOf(() -> put.call(wordy, HELLO)).text()).contains("maxHeaderBytes");
      assertThat(server.sockets).isEmpty();
    }
  }

  @Test
  void anIdleConnectionIsClosedAndOpenedAgain() {
    try (Channel channel = to(server).limit(Limit.IDLE_TIMEOUT_MILLIS, 60).build()) {
      put(channel);
      eventually(() -> Outgoing.connections().isEmpty());
      assertThat(put(channel)).isEqualTo("fine");
    }
  }

  @Test
  void twoChannelsToOneTargetKeepTheirOwnVariables() {
    try (Channel one = to(server).name("twin").build();
        Channel other = to(server).name("twin").build()) {
      put(one);
      put(other);
      put(other);
      assertThat(variable("rpc_client_twin_remote_remote_put_count")).isOne();
      assertThat(variable("rpc_client_twin_2_remote_remote_put_count")).isEqualTo(2);
    }
  }

  @Test
  void callsWithoutGeneratedClassesAndExplainsMisuse() {
    try (Channel channel = to(server).build()) {
      MethodDescriptor put = SERVICE.findMethodByName("Put");
      DynamicMessage response =
          channel
              .method(put, DynamicMessage.class, DynamicMessage.class)
              .call(DynamicMessage.newBuilder(HELLO).build());
      assertThat(response.getAllFields().values()).containsExactly("fine");
      assertThatThrownBy(() -> method(channel, "put")).hasMessageContaining("[Put, Get, Expand");
      assertThatThrownBy(
              () ->
                  channel.method(
                      RemoteProto.getDescriptor(), "Remote", "Put", Note.class, Empty.class))
          .hasMessage("remote.Remote.Put returns remote.Note, not google.protobuf.Empty");
      assertThatThrownBy(() -> method(channel, "Chat").call(HELLO)).hasMessageContaining("open()");
      assertThatThrownBy(() -> method(channel, "Put").open()).hasMessageContaining("call()");
      assertThatThrownBy(() -> method(channel, "Chat").open())
          .hasMessageContaining("ChannelProtocol.GRPC");
    }
  }
}
