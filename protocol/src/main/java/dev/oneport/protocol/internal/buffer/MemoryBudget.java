package dev.oneport.protocol.internal.buffer;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the request bytes that a server holds. Nobody waits for it, so nobody can deadlock on it.
 * Thread-safe.
 */
public final class MemoryBudget {
  /** Requests up to this size may overdraw by an eighth, so that large ones cannot starve them. */
  private static final int SMALL_REQUEST_BYTES = 64 << 10;

  private final Limits limits;
  private final long capacity;
  private final AtomicLong used = new AtomicLong();

  public MemoryBudget(Limits limits) {
    this.limits = limits;
    capacity = limits.get(Limit.MAX_BUFFERED_BYTES);
  }

  /**
   * Reserves {@code bytes} more for a request that already holds {@code held}. A request that is
   * alone always gets them, since the body limit bounds it.
   *
   * @throws RpcException if the budget is used up
   */
  public void reserve(long bytes, long held) {
    long total = used.addAndGet(bytes);
    long own = held + bytes;
    if (total > own && total > (own <= SMALL_REQUEST_BYTES ? capacity + capacity / 8 : capacity)) {
      used.addAndGet(-bytes);
      throw new RpcException(
          ErrorCode.OVERLOADED,
          "The server holds too many request bytes, above "
              + limits.describe(Limit.MAX_BUFFERED_BYTES)
              + "; try again or raise that setting");
    }
  }

  public void release(long bytes) {
    if (bytes != 0) {
      used.addAndGet(-bytes);
    }
  }

  public long used() {
    return used.get();
  }
}
