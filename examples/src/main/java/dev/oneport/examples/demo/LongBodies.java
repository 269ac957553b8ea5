package dev.oneport.examples.demo;

import com.google.protobuf.ByteString;
import dev.oneport.examples.proto.HttpResponse;
import dev.oneport.http.ServerSentEvents;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ProgressiveAttachment;
import dev.oneport.protocol.ProgressiveReader;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;

/** The demo's HTTP bodies that are written or read in pieces. No thread waits for a slow reader. */
final class LongBodies {
  private static final int ENDLESS = -1;

  private LongBodies() {}

  static HttpResponse stream(Controller cntl) {
    int chunks = Queries.number(cntl, "chunks", ENDLESS, 0, Integer.MAX_VALUE);
    ByteString chunk =
        ByteString.copyFromUtf8(
            "x".repeat(Queries.number(cntl, "bytes", 1024, 1, Queries.MAX_TEXT_BYTES)));
    int millis = Queries.number(cntl, "millis", 0, 0, Integer.MAX_VALUE);
    cntl.httpResponse().setContentType("text/plain");
    ProgressiveAttachment body = cntl.httpResponse().progressiveAttachment();
    if (chunks == ENDLESS) {
      body.closeOnDrain();
    }
    repeat(0, chunks, millis, number -> body.writeAsync(chunk), body::close);
    return HttpResponse.getDefaultInstance();
  }

  static HttpResponse events(Controller cntl) {
    ServerSentEvents events = ServerSentEvents.start(cntl);
    repeat(0, ENDLESS, 1000, number -> events.sendAsync(Long.toString(number + 1)), events::close);
    return HttpResponse.getDefaultInstance();
  }

  /** Returns the size and the SHA-256 of a body of any size. */
  static String digest(Controller cntl) throws NoSuchAlgorithmException {
    ProgressiveReader body = cntl.httpRequest().progressiveReader();
    MessageDigest sha256 = MessageDigest.getInstance("SHA-256");
    long size = 0;
    for (ByteString piece = body.read(); piece != null; piece = body.read()) {
      size += piece.size();
      sha256.update(piece.asReadOnlyByteBuffer());
    }
    return size + " " + HexFormat.of().formatHex(sha256.digest()) + "\n";
  }

  /** Writes one piece after another, each once the last has room. A failed write ends it. */
  private static void repeat(
      long done,
      long total,
      int pauseMillis,
      LongFunction<CompletionStage<Void>> write,
      Runnable end) {
    if (done == total) {
      end.run();
      return;
    }
    Executor next =
        CompletableFuture.delayedExecutor(
            done + 1 == total ? 0 : pauseMillis, TimeUnit.MILLISECONDS, Runnable::run);
    write.apply(done).thenRunAsync(() -> repeat(done + 1, total, pauseMillis, write, end), next);
  }
}
