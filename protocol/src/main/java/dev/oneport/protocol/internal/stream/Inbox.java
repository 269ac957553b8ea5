package dev.oneport.protocol.internal.stream;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.thread.Stages;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What an I/O loop has received and a handler has not read yet. Thread-safe.
 *
 * @param <T> the items; reference-counted ones are released if they are never read
 */
public final class Inbox<T> {
  /** The source pauses above this weight, and resumes at half of it. */
  private static final int PAUSE_BYTES = 64 << 10;

  /** What an item costs beyond its bytes, so that empty ones are bounded too. */
  private static final int ITEM_BYTES = 128;

  private record Entry<T>(T item, int bytes) {}

  private final Executor loop;
  private final Runnable resume;
  private final MemoryBudget budget;

  // Guarded by this.
  private final ArrayDeque<Entry<T>> entries = new ArrayDeque<>();
  private @Nullable CompletableFuture<@Nullable T> reader;
  private @Nullable RpcException failure;
  private long weight;
  private boolean paused;
  private boolean ended;

  /** {@code resume} runs on {@code loop} when a source that was told to pause may go on. */
  public Inbox(Executor loop, MemoryBudget budget, Runnable resume) {
    this.loop = loop;
    this.budget = budget;
    this.resume = resume;
  }

  /**
   * Takes an item, even when it throws. Returns false if the source should pause.
   *
   * @throws RpcException if the memory budget is used up
   */
  public boolean offer(T item, int bytes) {
    CompletableFuture<@Nullable T> waiting;
    synchronized (this) {
      waiting = reader;
      reader = null;
      if (waiting == null) {
        return enqueue(item, bytes + ITEM_BYTES);
      }
    }
    if (!waiting.complete(item)) {
      ReferenceCountUtil.release(item);
    }
    return true;
  }

  private boolean enqueue(T item, int bytes) {
    if (failure != null) {
      ReferenceCountUtil.release(item);
      return true;
    }
    try {
      budget.reserve(bytes, weight);
    } catch (RpcException e) {
      ReferenceCountUtil.release(item);
      throw e;
    }
    entries.add(new Entry<>(item, bytes));
    weight += bytes;
    paused |= weight > PAUSE_BYTES;
    return !paused;
  }

  /** Says that nothing follows what has been offered. */
  public void end() {
    CompletableFuture<@Nullable T> waiting;
    synchronized (this) {
      ended = true;
      waiting = reader;
      reader = null;
    }
    if (waiting != null) {
      waiting.complete(null);
    }
  }

  /** Drops what is unread, and fails this and all later reads. Every inbox must end with this. */
  public void fail(RpcException cause) {
    boolean resumes;
    CompletableFuture<@Nullable T> waiting;
    synchronized (this) {
      if (failure != null) {
        return;
      }
      failure = cause;
      entries.forEach(entry -> ReferenceCountUtil.release(entry.item()));
      entries.clear();
      budget.release(weight);
      weight = 0;
      waiting = reader;
      reader = null;
      resumes = paused;
      paused = false;
    }
    if (resumes) {
      loop.execute(resume); // A peer may read nothing until it has sent everything.
    }
    if (waiting != null) {
      waiting.completeExceptionally(cause);
    }
  }

  /** Gives the next item, or null at the end. If it has to wait, the loop completes the future. */
  public CompletableFuture<@Nullable T> take() {
    CompletableFuture<@Nullable T> next = new CompletableFuture<>();
    boolean resumes;
    synchronized (this) {
      if (reader != null) {
        throw new IllegalStateException("The last read has not completed; read one at a time");
      }
      Entry<T> entry = entries.poll();
      if (failure != null) {
        next.completeExceptionally(failure);
      } else if (entry != null) {
        weight -= entry.bytes();
        budget.release(entry.bytes());
        next.complete(entry.item());
      } else if (ended) {
        next.complete(null);
      } else {
        reader = next;
      }
      resumes = paused && weight <= PAUSE_BYTES / 2;
      paused &= !resumes;
    }
    if (resumes) {
      loop.execute(resume);
    }
    return next;
  }

  /** As {@link #take}, but waits. If the wait is broken off, the inbox fails. */
  public @Nullable T await() {
    CompletableFuture<@Nullable T> next = take();
    try {
      return Stages.await(next);
    } catch (IllegalStateException e) { // Interrupted, or on an I/O thread.
      fail(new RpcException(ErrorCode.CANCELLED, "A read was broken off"));
      next.thenAccept(ReferenceCountUtil::release);
      throw e;
    }
  }
}
