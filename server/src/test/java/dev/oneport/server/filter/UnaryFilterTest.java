package dev.oneport.server.filter;

import static dev.oneport.server.fixture.Fixtures.text;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import dev.oneport.protocol.AttributeKey;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.server.AccessLog;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.wire.Reply;
import dev.oneport.testing.wire.Target;
import dev.oneport.testing.wire.Wire;
import java.io.IOException;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** One chain, called on every protocol. */
@ParameterizedClass
@CsvSource({"BAIDU_STD, baidu_std", "HTTP1, http", "HTTP2, h2c", "GRPC, grpc"})
record UnaryFilterTest(Wire wire, String protocol) {
  private static final AttributeKey<String> WHO = new AttributeKey<>("who");
  private static final BlockingQueue<String> LOG = new LinkedBlockingQueue<>();
  private static final AtomicInteger HANDLED = new AtomicInteger();
  private static Server server;

  @BeforeAll
  static void start() {
    RpcService service =
        Fixtures.service()
            .unary("Echo", Text.class, (cntl, in) -> text(in.getMessage() + cntl.attribute(WHO)))
            .unary("Other", Text.class, UnaryFilterTest::fail)
            .filter(around("method"), "Echo")
            .filter(UnaryFilterTest::decide, "Other")
            .filter(ServerFilter.blocking(UnaryFilterTest::straight))
            .nonBlocking()
            .build();
    server =
        Fixtures.server()
            .addService(service)
            .filter(new AccessLog(LOG::add))
            .filter(around("server"))
            .start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  @BeforeEach
  void reset() {
    LOG.clear();
    HANDLED.set(0);
  }

  private static Text plus(Message message, String more) {
    return text(((Text) message).getMessage() + more);
  }

  private static ServerFilter around(String name) {
    return (cntl, request, next) ->
        CompletableFuture.supplyAsync(() -> plus(request, name + "> "))
            .thenCompose(next::call)
            .thenApply(response -> plus(response, " <" + name));
  }

  private static Message straight(Controller cntl, Message request, UnaryOperator<Message> next) {
    cntl.setAttribute(WHO, cntl.protocol());
    try {
      return plus(next.apply(plus(request, "service> ")), " <service");
    } catch (RpcException e) {
      throw new RpcException(e.code(), "saw " + e.code() + ": " + e.text());
    }
  }

  private static CompletionStage<Message> decide(
      Controller cntl, Message in, ServerFilter.Next next) {
    return switch (((Text) in).getMessage().replaceAll(" .*", "")) {
      case "answer" -> completedFuture(text("cached"));
      case "refuse" -> throw new RpcException(ErrorCode.PERMISSION_DENIED, "no \"x\"\nid=1\\");
      case "recover" -> next.call(in).exceptionally(failure -> text("fallback"));
      case "mistype" -> completedFuture(Empty.getDefaultInstance());
      default -> next.call(in);
    };
  }

  private static Message fail(Controller cntl, Text request) {
    HANDLED.incrementAndGet();
    if (request.getMessage().startsWith("crash")) {
      throw new IllegalStateException("secret");
    }
    cntl.setFailed(new RpcException(ErrorCode.NOT_FOUND, "gone"));
    return null;
  }

  private String call(String method, String message) throws IOException {
    Reply reply = wire.call(Target.of(server.port(), "fixture.Fixture"), method, message);
    return reply.code() == 0 ? reply.message() : "error: " + reply.text();
  }

  private String other(String order) throws IOException {
    return call("Other", order + " ");
  }

  @Test
  void runsServerServiceMethodAndBack() throws IOException {
    assertThat(call("Echo", ""))
        .isEqualTo("server> service> method> " + protocol + " <method <service <server");
  }

  @Test
  void aFilterEndsTheCallWithoutTheHandler() throws IOException {
    assertThat(other("answer")).isEqualTo("cached <service <server");
    assertThat(other("refuse")).startsWith("error: ").contains("saw PERMISSION_DENIED: no");
    assertThat(HANDLED).hasValue(0);
  }

  @Test
  void filtersSeeAndReplaceErrors() throws IOException {
    assertThat(other("fail")).startsWith("error: ").contains("saw NOT_FOUND: gone");
    assertThat(other("crash")).contains("saw INTERNAL").doesNotContain("secret");
    assertThat(other("recover")).isEqualTo("fallback <service <server");
    assertThat(other("mistype")).contains("saw BAD_RESPONSE", "instead of fixture.Text");
  }

  @Test
  void theAccessLogHasOneLinePerCall() throws Exception {
    boolean http = protocol.startsWith("h");
    call(http ? "Echo?key=hidden" : "Echo", "");
    other("refuse");
    assertThat(LOG.take())
        .matches(
            "peer=127.0.0.1:\\d+ protocol=%s method=fixture.Fixture.Echo code=OK micros=\\d+%s id=\\w+"
                .formatted(
                    protocol, http ? " http=\"POST /fixture.Fixture/Echo\" status=200" : ""));
    assertThat(LOG.take())
        .contains("code=PERMISSION_DENIED", http ? "status=403" : "micros=")
        .endsWith("error=\"saw PERMISSION_DENIED: no \\\"x\\\"\\u000aid=1\\\\\"");
    assertThat(LOG).isEmpty();
  }
}
