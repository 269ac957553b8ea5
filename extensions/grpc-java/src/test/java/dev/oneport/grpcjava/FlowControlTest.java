package dev.oneport.grpcjava;

import static dev.oneport.grpcjava.Host.note;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.oneport.grpcjava.proto.Note;
import dev.oneport.grpcjava.proto.NotesGrpc;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.Server;
import io.grpc.stub.BlockingClientCall;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FlowControlTest {
  private static final Note LARGE = note("x".repeat(64 << 10));

  /** 25 MiB, several times what windows and buffers hold together. */
  private static final int MANY = 400;

  private final AtomicInteger count = new AtomicInteger();

  private static RpcService.Builder expanding(Consumer<ServerCallStreamObserver<Note>> expand) {
    return GrpcJava.builder(
        new NotesGrpc.NotesImplBase() {
          @Override
          public void expand(Note request, StreamObserver<Note> out) {
            expand.accept((ServerCallStreamObserver<Note>) out);
          }
        });
  }

  private static RpcService.Builder chatting(
      Function<ServerCallStreamObserver<Note>, StreamObserver<Note>> chat) {
    return GrpcJava.builder(
        new NotesGrpc.NotesImplBase() {
          @Override
          public StreamObserver<Note> chat(StreamObserver<Note> out) {
            return chat.apply((ServerCallStreamObserver<Note>) out);
          }
        });
  }

  /** Checks at each message that the service is no further ahead than the buffers allow. */
  private void readAll(Host host) {
    Iterator<Note> notes = host.stub().expand(note(""));
    for (int read = 0; read < MANY; read++) {
      assertThat(notes.next().getText().length()).isEqualTo(LARGE.getText().length());
      assertThat(count.get() - read).isLessThan(MANY / 2);
    }
    assertThat(notes.hasNext()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void onReadyComesEachTimeTheReaderHasCaughtUp(boolean nonBlocking) {
    AtomicInteger wakeUps = new AtomicInteger();
    RpcService.Builder service =
        expanding(
            out ->
                out.setOnReadyHandler(
                    () -> {
                      wakeUps.incrementAndGet();
                      while (out.isReady()) {
                        out.onNext(LARGE);
                        if (count.incrementAndGet() == MANY) {
                          out.onCompleted();
                        }
                      }
                    }));
    try (Host host = new Host((nonBlocking ? service.nonBlocking() : service).build())) {
      readAll(host);
    }
    assertThat(wakeUps).hasValueGreaterThan(2);
  }

  @Test
  void aServiceThatIgnoresIsReadyWaitsEvenOnTheOnlyWorker() {
    RpcService.Builder service =
        expanding(
            out -> {
              while (count.getAndIncrement() < MANY) {
                out.onNext(LARGE);
              }
              out.onCompleted();
            });
    try (Host host =
        new Host(Server.builder().limit(Limit.MAX_WORKER_THREADS, 1).addService(service.build()))) {
      readAll(host);
    }
  }

  @Test
  void messagesComeOnlyOnRequestAndTheSenderIsHeldBack() throws Exception {
    CompletableFuture<ServerCallStreamObserver<Note>> started = new CompletableFuture<>();
    RpcService.Builder service =
        chatting(
            out -> {
              out.disableAutoRequest();
              started.complete(out);
              return NotesImpl.observer(
                  each -> out.onNext(note("" + count.incrementAndGet())), out::onCompleted);
            });
    try (Host host = new Host(service.build())) {
      BlockingClientCall<Note, Note> chat = host.streams().chat();
      int written = 0;
      try {
        while (written < MANY
            && chat.write(LARGE, written < 3 ? 20_000 : 200, TimeUnit.MILLISECONDS)) {
          written++;
        }
      } catch (TimeoutException heldBack) {
        assertThat(count).hasValue(0);
      }
      assertThat(written).isBetween(3, MANY / 2);
      chat.halfClose();
      started.get().request(2);
      assertThat(List.of(chat.read(), chat.read())).containsExactly(note("1"), note("2"));
      assertThatThrownBy(() -> chat.read(50, TimeUnit.MILLISECONDS))
          .isInstanceOf(TimeoutException.class);
      started.get().request(written - 2);
      while (chat.read() != null) {} // The end needs no request.
      assertThat(count).hasValue(written);
    }
  }

  @Test
  void callbacksNeverOverlap() throws Exception {
    AtomicInteger inside = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    Consumer<Runnable> watched =
        callback -> {
          most.accumulateAndGet(inside.incrementAndGet(), Math::max);
          callback.run();
          LockSupport.parkNanos(200_000); // Leaves another callback time to come in.
          inside.decrementAndGet();
        };
    RpcService.Builder service =
        chatting(
            out -> {
              out.disableAutoRequest();
              out.request(3);
              out.setOnReadyHandler(() -> watched.accept(count::incrementAndGet));
              return NotesImpl.observer(
                  each ->
                      watched.accept(
                          () -> {
                            CompletableFuture.runAsync(() -> out.request(1));
                            out.onNext(LARGE);
                          }),
                  () -> watched.accept(out::onCompleted));
            });
    try (Host host = new Host(service.build())) {
      BlockingClientCall<Note, Note> chat = host.streams().chat();
      for (int i = 0; i < 100; i++) {
        chat.write(note(""));
      }
      chat.halfClose();
      int replies = 0;
      while (chat.read() != null) {
        replies++;
      }
      assertThat(replies).isEqualTo(100);
    }
    assertThat(count).hasValueGreaterThan(1);
    assertThat(most).hasValue(1);
  }
}
