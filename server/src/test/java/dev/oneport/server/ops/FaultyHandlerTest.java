package dev.oneport.server.ops;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import dev.oneport.protocol.ConcurrencyLimit;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.MethodOptions;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import dev.oneport.server.fixture.proto.Nothing;
import dev.oneport.server.fixture.proto.Text;
import dev.oneport.testing.wire.Caller;
import dev.oneport.testing.wire.Reply;
import dev.oneport.testing.wire.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FaultyHandlerTest {
  private static Server server;

  @BeforeAll
  static void start() {
    RpcService service =
        Fixtures.service()
            .unary("Echo", Text.class, FaultyHandlerTest::misbehave)
            .unaryAsync("Other", Text.class, FaultyHandlerTest::misbehaveLater)
            .options("Other", MethodOptions.DEFAULT.withTimeout(Duration.ofMillis(200)))
            .nonBlocking("Other")
            .build();
    // With one place, a call that kept its own would show in the next.
    server = Fixtures.server().addService(service).concurrencyLimit(ConcurrencyLimit.of(1)).start();
  }

  @AfterAll
  static void stop() {
    server.close();
  }

  private static Message misbehave(Controller cntl, Text request) throws IOException {
    return switch (request.getMessage()) {
      case "checked" -> throw new IOException("secret");
      case "error" -> throw new OutOfMemoryError("secret");
      case "null" -> null;
      case "wrong type" -> Nothing.getDefaultInstance();
      case "interrupt" -> {
        Thread.currentThread().interrupt();
        throw new IllegalStateException("secret");
      }
      default -> request;
    };
  }

  private static CompletionStage<Message> misbehaveLater(Controller cntl, Text request)
      throws IOException {
    return switch (request.getMessage()) {
      case "no stage" -> null;
      case "failed stage" -> CompletableFuture.failedFuture(new StackOverflowError("secret"));
      case "never" -> new CompletableFuture<>();
      case "twice" -> new CompletesTwice(request);
      default -> CompletableFuture.completedFuture(misbehave(cntl, request));
    };
  }

  private static final class CompletesTwice extends CompletableFuture<Message> {
    private final Message first;

    CompletesTwice(Message first) {
      this.first = first;
      complete(first);
    }

    @Override
    public CompletableFuture<Message> whenComplete(
        BiConsumer<? super Message, ? super Throwable> action) {
      action.accept(first, null);
      action.accept(Fixtures.text("second"), null);
      return this;
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFaultHarmsOnlyItsOwnCall(Wire wire) throws IOException {
    Map<String, List<String>> faults =
        Map.of(
            "Echo", List.of("checked", "error", "null", "wrong type", "interrupt"),
            "Other", List.of("error", "null", "no stage", "failed stage"));
    try (Caller caller = wire.connect(Ops.target(server))) {
      for (String method : faults.keySet()) {
        for (String fault : faults.get(method)) {
          Reply reply = caller.call(method, fault);
          assertThat(reply.code())
              .as(fault)
              .isIn(wire.code(2001, 500, 13), wire.code(2002, 500, 13));
          assertThat(reply.text()).doesNotContain("secret");
          assertThat(caller.call("Echo", "next").message()).isEqualTo("next");
        }
      }
      assertThat(caller.call("Other", "twice").message()).isEqualTo("twice");
      assertThat(caller.call("Echo", "next").message()).isEqualTo("next");
    }
  }

  @Test
  void aCallThatNeverCompletesEndsAtItsDeadlineAndFreesItsPlace() throws IOException {
    for (Wire wire : Wire.values()) {
      try (Caller caller = wire.connect(Ops.target(server))) {
        assertThat(caller.call("Other", "never").code()).isEqualTo(wire.code(1008, 504, 4));
        assertThat(caller.call("Echo", "next").message()).isEqualTo("next");
      }
    }
  }
}
