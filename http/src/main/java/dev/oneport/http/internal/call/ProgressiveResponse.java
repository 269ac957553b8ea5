package dev.oneport.http.internal.call;

import com.google.protobuf.ByteString;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.ProgressiveAttachment;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.call.Signal;
import dev.oneport.protocol.internal.stream.Outbox;
import dev.oneport.protocol.internal.thread.IoLoop;
import dev.oneport.protocol.internal.thread.Stages;
import io.netty.buffer.ByteBuf;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A response body that is written piece by piece, from any thread. It ends cleanly only when it has
 * been closed and its handler has succeeded, so that closing it on the way out of a failing handler
 * cannot pass for a whole body. Package-private methods run on the loop.
 */
final class ProgressiveResponse implements ProgressiveAttachment, Outbox.Sink {
  private static final RpcException ENDED =
      new RpcException(ErrorCode.CANCELLED, "The response has ended");

  private final UnaryCall call;
  private final HttpExchange exchange;
  private final IoLoop loop;
  private final Outbox outbox;
  private final Signal stopped;

  private volatile @Nullable ResponseHead head;
  private volatile boolean closesOnDrain;

  // Confined to the loop.
  private boolean headSent;
  private boolean allWritten;
  private boolean mayEnd;

  ProgressiveResponse(UnaryCall call) {
    this.call = call;
    exchange = call.exchange;
    loop = call.connection().loop();
    outbox = new Outbox(loop, this);
    stopped = new Signal(loop);
  }

  @Override
  public void write(ByteString bytes) {
    Stages.await(enqueue(bytes));
  }

  @Override
  public CompletionStage<Void> writeAsync(ByteString bytes) {
    return Stages.resumeOn(call.handlerThread(), enqueue(bytes));
  }

  private CompletableFuture<Void> enqueue(ByteString bytes) {
    CompletableFuture<Void> room = outbox.write(Buffers.copyOf(bytes));
    if (!room.isDone()) {
      flush(); // Or the writer would wait for a handler that may be itself.
    }
    return room;
  }

  @Override
  public void flush() {
    if (fixHead()) {
      loop.execute(this::sendHead);
    }
  }

  /** Any thread: takes the status and headers as they are now. Returns false if that was done. */
  synchronized boolean fixHead() {
    if (head != null) {
      return false;
    }
    head = call.ownHead(call.attachmentType());
    return true;
  }

  @Override
  public void onStop(Runnable action) {
    stopped.add(action);
  }

  @Override
  public void closeOnDrain() {
    closesOnDrain = true;
    loop.execute(this::endIfDraining);
  }

  @Override
  public void abort() {
    fixHead();
    loop.execute(() -> breakOff(ENDED));
  }

  @Override
  public void close() {
    outbox.close(
        () -> {
          allWritten = true;
          endIfDone();
        });
    stopped.fire();
  }

  @Override
  public boolean isWritable() {
    return headSent && exchange.isWritable();
  }

  @Override
  public void write(ByteBuf bytes) {
    if (bytes.isReadable()) {
      exchange.write(bytes);
    } else {
      bytes.release();
    }
  }

  boolean hasSentHead() {
    return headSent;
  }

  void onWritable() {
    outbox.drain();
  }

  void onHandlerSucceeded() {
    mayEnd = true;
    sendHead();
    endIfDone();
  }

  void endIfDraining() {
    if (closesOnDrain && call.connection().isDraining()) {
      mayEnd = true; // The handler will fail on its next write, which is no fault of the body.
      close();
    }
  }

  /** For a body that was asked for when the response had already ended. */
  void stopIfTooLate() {
    if (exchange.isOver()) {
      stop(ENDED);
    }
  }

  /** Sends what the peer has room for, and then shows it that the rest is missing. */
  void breakOff(RpcException cause) {
    sendHead();
    outbox.drain();
    stop(cause);
    if (!exchange.isOver()) {
      exchange.abort();
    }
  }

  /** Fails all writes, and tells the listeners. */
  void stop(RpcException cause) {
    outbox.fail(cause);
    stopped.fire();
  }

  private void sendHead() {
    ResponseHead fixed = head;
    if (headSent || fixed == null || exchange.isOver()) {
      return;
    }
    headSent = true;
    if (call.respondHead(fixed)) {
      outbox.drain();
      endIfDone();
    } else {
      stop(ENDED); // Nothing would ever slow or stop an endless writer.
      exchange.end(null);
    }
  }

  private void endIfDone() {
    if (headSent && allWritten && mayEnd && !exchange.isOver()) {
      exchange.end(null);
    }
  }
}
