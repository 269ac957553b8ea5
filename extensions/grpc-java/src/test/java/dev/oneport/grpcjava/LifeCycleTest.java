package dev.oneport.grpcjava;

import static dev.oneport.grpcjava.Host.frame;
import static dev.oneport.grpcjava.Host.note;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.oneport.grpcjava.proto.Note;
import dev.oneport.grpcjava.proto.NotesGrpc;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.server.Server;
import dev.oneport.testing.baidu.BaiduFrame;
import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.Status;
import io.grpc.stub.BlockingClientCall;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.Random;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Contexts, cancellation and the last callback. */
class LifeCycleTest {
  private final BlockingQueue<String> events = new LinkedBlockingQueue<>();

  private static RpcService.Builder getting(BiConsumer<Note, ServerCallStreamObserver<Note>> get) {
    return GrpcJava.builder(
        new NotesGrpc.NotesImplBase() {
          @Override
          public void get(Note request, StreamObserver<Note> reply) {
            get.accept(request, (ServerCallStreamObserver<Note>) reply);
          }
        });
  }

  private RpcService.Builder chatting() {
    return GrpcJava.builder(
        new NotesGrpc.NotesImplBase() {
          @Override
          public StreamObserver<Note> chat(StreamObserver<Note> replies) {
            watch((ServerCallStreamObserver<Note>) replies);
            return NotesImpl.observer(replies::onNext, replies::onCompleted);
          }
        });
  }

  private void watch(ServerCallStreamObserver<Note> call) {
    call.setOnCancelHandler(
        () -> events.add("cancel " + call.isCancelled() + " " + Context.current().isCancelled()));
    call.setOnCloseHandler(() -> events.add("complete " + Context.current().isCancelled()));
  }

  /** Blocks the callback, as a service does that polls its context. */
  private static Status awaitCancellation() {
    CompletableFuture<Status> status = new CompletableFuture<>();
    Context.current()
        .addListener(
            context -> status.complete(Contexts.statusFromCancelled(context)), Runnable::run);
    return status.join();
  }

  @Test
  void theContextCarriesTheDeadlineOfAnyProtocol() throws Exception {
    RpcService.Builder service =
        getting(
            (request, reply) -> {
              if (Context.current().getDeadline() == null) {
                reply.onError(Status.ABORTED.asException());
                return;
              }
              watch(reply);
              events.add("" + Context.current().getDeadline().timeRemaining(TimeUnit.MILLISECONDS));
              events.add(GrpcJava.controller().protocol());
              events.add(awaitCancellation().getCode().name());
            });
    try (Host host = new Host(service.build())) {
      host.baidu(frame("Get", "loads the classes ahead of the timed call"));
      BaiduFrame request = frame("Get", "").with(m -> m.getRequestBuilder().setTimeoutMs(500));
      assertThat(host.baidu(request).errorCode()).isEqualTo(1008);
      assertThat(Long.parseLong(events.take())).isLessThanOrEqualTo(500);
      assertThat(List.of(events.take(), events.take(), events.take()))
          .containsExactly("baidu_std", "DEADLINE_EXCEEDED", "cancel true true");
    }
  }

  @Test
  void cancellationReachesABlockedCallback() throws Exception {
    RpcService.Builder service =
        getting(
            (request, reply) -> {
              events.add("deadline " + Context.current().getDeadline());
              events.add(awaitCancellation().getCode().name());
            });
    try (Host host = new Host(service.build())) {
      Future<Note> reply = NotesGrpc.newFutureStub(host.channel).get(note(""));
      assertThat(events.take()).isEqualTo("deadline null");
      reply.cancel(true);
      assertThat(events.take()).isEqualTo("CANCELLED");
    }
  }

  @Test
  void theReplyLeavesWhileTheMethodGoesOn() throws Exception {
    CompletableFuture<Note> received = new CompletableFuture<>();
    RpcService.Builder service =
        getting(
            (request, reply) -> {
              watch(reply);
              Context.current().addListener(ended -> events.add("context"), Runnable::run);
              reply.onNext(request);
              reply.onCompleted();
              events.add(received.join().getText());
            });
    try (Host host = new Host(service.build())) {
      received.complete(host.stub().get(note("after")));
      assertThat(List.of(events.take(), events.take(), events.take()))
          .containsExactly("after", "complete false", "context");
    }
  }

  @Test
  void aReplyFromAnotherThreadPassesTheFiltersWithItsAttachment() throws Exception {
    RpcService.Builder service =
        getting(
            (request, reply) ->
                Context.currentContextExecutor(ForkJoinPool.commonPool())
                    .execute(
                        () -> {
                          Controller cntl = GrpcJava.controller();
                          cntl.responseAttachment().writeBytes(cntl.requestAttachment());
                          reply.onNext(request);
                          reply.onCompleted();
                        }));
    service.filter(ServerFilter.blocking((cntl, request, next) -> next.apply(note("filtered"))));
    try (Host host = new Host(service.build())) {
      BaiduFrame reply = host.baidu(frame("Get", "").withAttachment(ByteString.copyFromUtf8("t")));
      assertThat(Note.parseFrom(reply.payload())).isEqualTo(note("filtered"));
      assertThat(reply.attachment().toStringUtf8()).isEqualTo("t");
    }
  }

  @Test
  void everyStartedStreamEndsOnceWheneverTheClientLeaves() throws Exception {
    Random random = new Random(3);
    int streams = 200;
    try (Host host = new Host(chatting().build())) {
      for (int i = 0; i < streams; i++) {
        BlockingClientCall<Note, Note> chat = host.streams().chat();
        chat.write(note("started"));
        assertThat(chat.read()).isNotNull();
        for (int more = random.nextInt(4); more > 0; more--) {
          chat.write(note("x".repeat(random.nextInt(40_000))));
        }
        if (random.nextBoolean()) {
          chat.halfClose();
        }
        chat.cancel("enough", null);
      }
      for (int i = 0; i < streams; i++) {
        assertThat(events.poll(20, TimeUnit.SECONDS)).isIn("cancel true true", "complete false");
      }
    }
    assertThat(events).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "finish, complete false",
    "cancel, cancel true true",
    "filter, cancel true true",
    "shutdown, cancel true true"
  })
  void aStreamHearsExactlyOneLastCallback(String ending, String heard) throws Exception {
    CompletableFuture<Void> byFilter = new CompletableFuture<>();
    RpcService.Builder service =
        chatting()
            .streamFilter(
                (cntl, stream, next) -> next.call(stream).applyToEither(byFilter, done -> null));
    Server.Builder builder = Server.builder().limit(Limit.DRAIN_TIMEOUT_MILLIS, 50);
    try (Host host = new Host(builder.addService(service.build()))) {
      BlockingClientCall<Note, Note> chat = host.streams().chat();
      chat.write(note("a"));
      assertThat(chat.read()).isEqualTo(note("a"));
      switch (ending) {
        case "finish" -> chat.halfClose();
        case "cancel" -> chat.cancel("enough", null);
        case "filter" -> byFilter.complete(null);
        default -> host.server.close();
      }
      assertThat(events.poll(20, TimeUnit.SECONDS)).isEqualTo(heard);
    }
    assertThat(events).isEmpty();
  }
}
