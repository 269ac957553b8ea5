package dev.oneport.protocol.internal.buffer;

import dev.oneport.protocol.RpcException;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects a body that arrives in pieces, in linear time and memory. Large pieces are kept as they
 * are. Small ones are copied together, because each would pin a whole read buffer. Confined.
 */
public final class BodyAccumulator {
  private static final int MIN_KEPT_BYTES = 16_000;
  private static final int MIN_CHUNK_BYTES = 256;
  private static final int MAX_CHUNK_BYTES = 32 << 10;

  private final MemoryBudget budget;
  private final List<ByteBuf> pieces = new ArrayList<>();
  private @Nullable ByteBuf openChunk;
  private int size;
  private long reserved;

  public BodyAccumulator(MemoryBudget budget) {
    this.budget = budget;
  }

  public int size() {
    return size;
  }

  /**
   * Borrows {@code source} and consumes its next {@code length} bytes.
   *
   * @throws RpcException if the budget is used up; nothing has been consumed then
   */
  public void add(ByteBuf source, int length) {
    ByteBuf chunk = openChunk;
    int room = chunk == null ? 0 : chunk.writableBytes();
    if (room == 0 && isWorthKeeping(source, length)) {
      reserve(length);
      pieces.add(source.readRetainedSlice(length));
    } else if (chunk != null && length <= room) {
      chunk.writeBytes(source, length);
    } else if (length > 0) {
      int rest = length - room;
      boolean keep = isWorthKeeping(source, rest);
      int capacity =
          keep ? rest : Math.max(rest, Math.min(Math.max(size, MIN_CHUNK_BYTES), MAX_CHUNK_BYTES));
      reserve(capacity);
      if (chunk != null) {
        chunk.writeBytes(source, room);
      }
      ByteBuf next =
          keep
              ? source.readRetainedSlice(rest)
              : Buffers.allocate(capacity).writeBytes(source, rest);
      pieces.add(next);
      openChunk = keep ? null : next;
    }
    size += length;
  }

  /** Gives the bytes so far, returns their reservation to the budget, and starts afresh. */
  public ByteBuf take() {
    ByteBuf whole = Buffers.join(pieces);
    pieces.clear();
    openChunk = null;
    size = 0;
    budget.release(reserved);
    reserved = 0;
    return whole;
  }

  /** Releases the bytes so far. */
  public void discard() {
    take().release();
  }

  /**
   * A kept piece pins all of the buffer that it is part of, and the budget counts only the piece.
   */
  private static boolean isWorthKeeping(ByteBuf source, int length) {
    if (length < MIN_KEPT_BYTES) {
      return false;
    }
    ByteBuf whole = source;
    while (whole.unwrap() != null) {
      whole = whole.unwrap();
    }
    return length >= whole.capacity() - whole.capacity() / 8;
  }

  private void reserve(int bytes) {
    budget.reserve(bytes, reserved);
    reserved += bytes;
  }
}
