package dev.oneport.server.filter;

import static dev.oneport.server.fixture.Fixtures.text;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerStreamFilter;
import dev.oneport.protocol.StreamWrapper;
import dev.oneport.server.AccessLog;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The same stream filters around every shape, with blocking and with async handlers. */
@ParameterizedClass
@ValueSource(booleans = {false, true})
record StreamFilterTest(boolean async) {
  private static final BlockingQueue<String> SEEN = new LinkedBlockingQueue<>();
  private static StreamCaller caller;

  @BeforeParameterizedClassInvocation
  static void start(boolean async) {
    RpcService.Builder service = async ? asyncService() : blockingService();
    service.streamFilter(marking("v")).streamFilter(marking("m"), "Chat");
    caller =
        new StreamCaller(
            Fixtures.server()
                .addService(service.streamFilter(StreamFilterTest::guard).build())
                .filter((cntl, request, next) -> next.call(text("unary filter")))
                .streamFilter(new AccessLog(SEEN::add))
                .streamFilter(marking("s")));
  }

  @AfterParameterizedClassInvocation
  static void stop() {
    caller.close();
  }

  @BeforeEach
  void reset() {
    SEEN.clear();
  }

  private static RpcService.Builder blockingService() {
    return Fixtures.echoService()
        .serverStreaming("Expand", Text.class, (cntl, in, out) -> out.write(in))
        .clientStreaming(
            "Collect",
            Text.class,
            (cntl, in) ->
                text(
                    Stream.generate(in::read)
                        .takeWhile(Objects::nonNull)
                        .map(Text::getMessage)
                        .collect(Collectors.joining())))
        .bidiStreaming(
            "Chat",
            Text.class,
            (cntl, stream) ->
                Stream.generate(stream::read).takeWhile(Objects::nonNull).forEach(stream::write));
  }

  private static RpcService.Builder asyncService() {
    return Fixtures.echoService()
        .nonBlocking()
        .streamingAsync("Expand", Text.class, (cntl, stream) -> echo(stream))
        .streamingAsync("Collect", Text.class, (cntl, stream) -> collect(stream, ""))
        .streamingAsync("Chat", Text.class, (cntl, stream) -> echo(stream));
  }

  private static CompletionStage<Void> echo(MessageStream<Text, Message> stream) {
    return stream
        .readAsync()
        .thenCompose(
            in ->
                in == null
                    ? CompletableFuture.completedFuture(null)
                    : stream.writeAsync(in).thenCompose(sent -> echo(stream)));
  }

  private static CompletionStage<Void> collect(MessageStream<Text, Message> stream, String all) {
    return stream
        .readAsync()
        .thenCompose(
            in ->
                in == null ? stream.writeAsync(text(all)) : collect(stream, all + in.getMessage()));
  }

  /** Adds its mark in lower case on the way in and in upper case on the way out. */
  private static ServerStreamFilter marking(String mark) {
    return (cntl, stream, next) ->
        CompletableFuture.supplyAsync(
                () ->
                    new StreamWrapper(stream) {
                      @Override
                      protected Message onReceive(Message in) {
                        return text(((Text) in).getMessage() + mark);
                      }

                      @Override
                      protected Message onSend(Message out) {
                        return text(((Text) out).getMessage() + mark.toUpperCase(Locale.ROOT));
                      }
                    })
            .thenCompose(next::call)
            .whenComplete((done, failure) -> SEEN.add(mark + (failure == null ? "" : " failed")));
  }

  private static CompletionStage<Void> guard(
      Controller cntl, MessageStream<Message, Message> stream, ServerStreamFilter.Next next) {
    return next.call(
        new StreamWrapper(stream) {
          @Override
          protected Message onReceive(Message in) {
            return refusing("!", in);
          }

          @Override
          protected Message onSend(Message out) {
            return refusing("?", out);
          }

          @Override
          protected void onEndOfMessages() {
            if (cntl.method().isClientStreaming()) {
              SEEN.add("end");
            }
          }
        });
  }

  private static Message refusing(String sign, Message message) {
    if (((Text) message).getMessage().contains(sign)) {
      throw new RpcException(ErrorCode.INVALID_ARGUMENT, "no " + sign);
    }
    return message;
  }

  @Test
  void wrapsEachMessageAndRunsOncePerStream() {
    assertThat(caller.stream("Chat", "1", "2")).containsExactly("1svmMVS", "2svmMVS");
    assertThat(SEEN).hasSize(5).startsWith("end", "m", "v", "s");
    assertThat(SEEN).last().asString().contains("Chat code=OK", " received=2 sent=2 ");
    assertThat(caller.stream("Collect", "1", "2")).containsExactly("1sv2svVS");
    assertThat(caller.stream("Expand", "1")).containsExactly("1svVS");
  }

  @Test
  void eachKindOfFilterKeepsToItsKindOfCall() {
    assertThat(caller.stream("Echo", "1")).containsExactly("unary filter");
    assertThat(SEEN).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"Expand", "Collect", "Chat"})
  void aHookFailsTheCall(String method) {
    assertThat(caller.stream(method, "!")).containsExactly("error: no !");
    assertThat(SEEN).contains("s failed").last().asString().contains("code=INVALID_ARGUMENT");
    assertThat(caller.stream(method, "?")).containsExactly("error: no ?");
  }

  @Test
  void aFilterAnswersOrRefusesWithoutTheHandler() {
    RpcService service =
        (async ? asyncService() : blockingService())
            .streamFilter((cntl, stream, next) -> stream.writeAsync(text("own")), "Expand")
            .streamFilter(
                (cntl, stream, next) -> {
                  throw new RpcException(ErrorCode.PERMISSION_DENIED, "refused");
                },
                "Chat")
            .build();
    try (StreamCaller other = new StreamCaller(Fixtures.server().addService(service))) {
      assertThat(other.stream("Expand", "1")).containsExactly("own");
      assertThat(other.stream("Chat", "1", "2")).containsExactly("error: refused");
    }
  }
}
