package dev.oneport.server.httpwire;

import static dev.oneport.server.httpwire.Servers.reply;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.ProgressiveReader;
import dev.oneport.protocol.RpcException;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import okhttp3.Response;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Timeout;

/** Request bodies that are read as they arrive. */
@Timeout(60)
class ProgressiveRequestTest {
  @AutoClose
  private static final Servers SERVERS =
      new Servers(builder -> builder.limit(Limit.MAX_BODY_BYTES, 1000));

  private static ByteString readAll(Controller cntl) {
    ProgressiveReader body = cntl.httpRequest().progressiveReader();
    ByteString all = ByteString.EMPTY;
    for (ByteString piece = body.read(); piece != null; piece = body.read()) {
      all = all.concat(piece);
    }
    return all;
  }

  @OnEveryWire
  void readsAnyBodyWhateverTheLimit(Wire wire) throws IOException {
    for (int size : new int[] {0, 1, 3 << 20}) {
      byte[] bytes = Bodies.random(size);
      String path =
          SERVERS.uploadPath(
              cntl -> reply(cntl, "same=" + readAll(cntl).equals(ByteString.copyFrom(bytes))));
      for (long length : new long[] {size, -1}) {
        try (Response response =
            SERVERS.post(wire, path, Bodies.streamed(length, Bodies.inPieces(bytes, 50_000)))) {
          assertThat(response.body().string()).isEqualTo("same=true");
        }
      }
    }
  }

  @OnEveryWire
  void theHandlerSeesTheFirstPieceBeforeTheSecondIsSent(Wire wire) throws IOException {
    CompletableFuture<ByteString> first = new CompletableFuture<>();
    String path =
        SERVERS.uploadPath(
            cntl -> {
              first.complete(cntl.httpRequest().progressiveReader().read());
              reply(cntl, readAll(cntl).toStringUtf8());
            });
    Bodies.Source body =
        sink -> {
          sink.writeUtf8("1").flush();
          sink.writeUtf8("after " + first.join().toStringUtf8());
        };
    try (Response response = SERVERS.post(wire, path, Bodies.streamed(-1, body))) {
      assertThat(response.body().string()).isEqualTo("after 1");
    }
  }

  @OnEveryWire
  void aHandlerThatDoesNotReadHoldsTheSenderBack(Wire wire) throws Exception {
    int pieces = 512;
    Semaphore sent = new Semaphore(0);
    CompletableFuture<Integer> sentUnread = new CompletableFuture<>();
    String path =
        SERVERS.uploadPath(
            cntl -> {
              int count = 0;
              while (sent.tryAcquire(100, TimeUnit.MILLISECONDS)) {
                count++;
              }
              sentUnread.complete(count);
              reply(cntl, Integer.toString(readAll(cntl).size()));
            });
    Bodies.Source body =
        sink -> {
          for (int i = 0; i < pieces; i++) {
            sink.write(new byte[64 << 10]).flush();
            sent.release();
          }
        };
    try (Response response = SERVERS.post(wire, path, Bodies.streamed(-1, body))) {
      assertThat(response.body().string()).isEqualTo(Integer.toString(pieces << 16));
      assertThat(sentUnread.get()).isLessThan(pieces / 2);
    }
  }

  @OnEveryWire
  void aBodyThatIsCutOffFailsTheRead(Wire wire) throws Exception {
    CompletableFuture<Void> started = new CompletableFuture<>();
    CompletableFuture<Throwable> outcome = new CompletableFuture<>();
    String path =
        SERVERS.uploadPath(
            cntl -> {
              started.complete(null);
              outcome.complete(catchThrowable(() -> readAll(cntl)));
            });
    Bodies.Source body =
        sink -> {
          sink.writeUtf8("some").flush();
          started.join();
          throw new IOException("The client gave up");
        };
    assertThatThrownBy(() -> SERVERS.post(wire, path, Bodies.streamed(100, body)).close())
        .hasMessage("The client gave up");
    assertThat(outcome.get()).isInstanceOf(RpcException.class);
  }

  @OnEveryWire
  void aHandlerMayAnswerWithoutReadingItAll(Wire wire) throws IOException {
    String path =
        SERVERS.uploadPath(
            cntl -> {
              cntl.httpRequest().progressiveReader().read();
              throw new RpcException(ErrorCode.PERMISSION_DENIED, "Not this file");
            });
    Bodies.Source body = Bodies.inPieces(new byte[8 << 20], 64 << 10);
    try (Response response = SERVERS.post(wire, path, Bodies.streamed(-1, body))) {
      assertThat(response.code()).isEqualTo(403);
      assertThat(response.body().string()).contains("Not this file");
    }
  }
}
