package dev.oneport.http.internal.call;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.ProgressiveReader;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.stream.Inbox;
import dev.oneport.protocol.internal.thread.Stages;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** A request's body on its way from the loop to the handler, which sets the pace. Thread-safe. */
final class ProgressiveRequest implements ProgressiveReader {
  private final HttpCall call;
  private final Inbox<ByteString> inbox;

  ProgressiveRequest(HttpCall call) {
    this.call = call;
    inbox =
        new Inbox<>(call.connection().loop(), call.server().budget(), call.exchange::resumeBody);
  }

  /** On the loop: borrows the next piece. */
  void offer(ByteBuf piece, boolean last) {
    try {
      int size = piece.readableBytes();
      if (size > 0 && !inbox.offer(Buffers.toByteString(piece), size)) {
        call.exchange.pauseBody();
      }
      if (last) {
        inbox.end();
      }
    } catch (RpcException overBudget) {
      // The handler has started, so the error must not be one that invites a retry.
      RpcException error = new RpcException(ErrorCode.RESOURCE_EXHAUSTED, overBudget.text());
      inbox.fail(error);
      call.abort(error);
    }
  }

  /** On the loop: fails the reads, and drops the rest of the body. */
  void stop(RpcException cause) {
    inbox.fail(cause);
    call.connection().loop().execute(call.exchange::resumeBody);
  }

  @Override
  public @Nullable ByteString read() {
    return inbox.await();
  }

  @Override
  public CompletionStage<@Nullable ByteString> readAsync() {
    return Stages.<@Nullable ByteString>resumeOn(call.handlerThread(), inbox.take());
  }
}
