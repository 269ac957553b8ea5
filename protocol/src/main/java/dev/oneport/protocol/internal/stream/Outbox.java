package dev.oneport.protocol.internal.stream;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import io.netty.buffer.ByteBuf;
import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What a handler has written and its I/O loop has not sent yet. The loop pulls while its sink has
 * room, and writers wait while the outbox is full. Thread-safe.
 */
public final class Outbox {
  /** Where the bytes go. Called on the loop. */
  public interface Sink {
    /** Returns whether to send more. Once true again, the sink calls {@link Outbox#drain}. */
    boolean isWritable();

    /** Takes {@code bytes}. */
    void write(ByteBuf bytes);
  }

  private static final int FULL_BYTES = 64 << 10;

  /** What a piece costs beyond its bytes. */
  private static final int PIECE_BYTES = 64;

  /** Writes past a full outbox that did not wait for their turn may pile up to this. */
  private static final int OVERRUN_BYTES = 4 << 20;

  private static final CompletableFuture<Void> ROOM = CompletableFuture.completedFuture(null);

  private final Executor loop;
  private final Sink sink;
  private final Runnable drainTask = this::drain;

  // Guarded by this.
  private final ArrayDeque<ByteBuf> pieces = new ArrayDeque<>();
  private @Nullable CompletableFuture<Void> room;
  private @Nullable RpcException failure;
  private @Nullable Runnable whenEmpty;
  private long weight;
  private long overrun;
  private boolean drainScheduled;

  public Outbox(Executor loop, Sink sink) {
    this.loop = loop;
    this.sink = sink;
  }

  /** Takes {@code bytes}. The loop completes the future when there is room for more. */
  public CompletableFuture<Void> write(ByteBuf bytes) {
    CompletableFuture<Void> result;
    boolean schedule;
    synchronized (this) {
      RpcException refusal = refusal();
      if (refusal != null) {
        bytes.release();
        return CompletableFuture.failedFuture(refusal);
      }
      int cost = bytes.readableBytes() + PIECE_BYTES;
      pieces.add(bytes);
      weight += cost;
      overrun = room == null ? 0 : overrun + cost;
      if (weight > FULL_BYTES && room == null) {
        room = new CompletableFuture<>();
      }
      result = room == null ? ROOM : room;
      schedule = !drainScheduled;
      drainScheduled = true;
    }
    if (schedule) {
      loop.execute(drainTask);
    }
    return result;
  }

  private @Nullable RpcException refusal() {
    if (failure == null && room != null && overrun > OVERRUN_BYTES) {
      return new RpcException(
          ErrorCode.OVERCROWDED,
          "The peer is behind; wait for each write to complete before the next");
    }
    return failure;
  }

  /** Refuses further writes, and runs {@code then} on the loop once the earlier ones are sent. */
  public void close(Runnable then) {
    synchronized (this) {
      if (failure != null) {
        return;
      }
      failure = new RpcException(ErrorCode.FAILED_PRECONDITION, "The stream has ended");
      whenEmpty = then;
    }
    loop.execute(drainTask);
  }

  /** Drops what is unsent, and what {@link #close} was to run. Writes fail from now on. */
  public void fail(RpcException cause) {
    CompletableFuture<Void> waiting;
    synchronized (this) {
      failure = failure == null ? cause : failure;
      pieces.forEach(ByteBuf::release);
      pieces.clear();
      weight = 0;
      whenEmpty = null;
      waiting = room;
      room = null;
    }
    if (waiting != null) {
      waiting.completeExceptionally(cause);
    }
  }

  /** On the loop: moves pieces to the sink while it has room. */
  public void drain() {
    int most;
    synchronized (this) {
      drainScheduled = false;
      most = pieces.size(); // A quick writer must not keep the loop here.
    }
    ByteBuf next;
    while (most-- > 0 && sink.isWritable() && (next = poll()) != null) {
      sink.write(next);
    }
    CompletableFuture<Void> waiting = null;
    Runnable last = null;
    synchronized (this) {
      if (weight <= FULL_BYTES / 2) {
        waiting = room;
        room = null;
      }
      if (pieces.isEmpty()) {
        last = whenEmpty;
        whenEmpty = null;
      }
    }
    if (waiting != null) {
      waiting.complete(null);
    }
    if (last != null) {
      last.run();
    }
  }

  private synchronized @Nullable ByteBuf poll() {
    ByteBuf next = pieces.poll();
    if (next != null) {
      weight -= next.readableBytes() + PIECE_BYTES;
    }
    return next;
  }
}
