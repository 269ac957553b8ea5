package dev.oneport.http.internal.grpc;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.BodyAccumulator;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.call.Refusals;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** Cuts a body that arrives in pieces into gRPC's messages. Confined. */
public final class GrpcDeframer {
  private final Limits limits;
  private final MemoryBudget budget;
  private @Nullable BodyAccumulator partial;
  private long prefix;
  private int prefixBytes;
  private boolean compressed;

  public GrpcDeframer(Limits limits, MemoryBudget budget) {
    this.limits = limits;
    this.budget = budget;
  }

  /**
   * Borrows {@code piece} and consumes it up to the end of the next message, which it gives.
   * Returns null once the piece is used up. The message may share the piece's memory.
   *
   * @throws RpcException if the frame is malformed, too large or over the budget
   */
  public @Nullable ByteBuf next(ByteBuf piece) {
    while (prefixBytes < GrpcFrames.PREFIX_BYTES) {
      if (!piece.isReadable()) {
        return null;
      }
      prefix = prefix << 8 | piece.readUnsignedByte();
      if (++prefixBytes == GrpcFrames.PREFIX_BYTES) {
        checkPrefix();
      }
    }
    ByteBuf message = readMessage(piece, (int) prefix);
    if (message != null) {
      prefix = 0;
      prefixBytes = 0;
    }
    return message;
  }

  /** Returns whether the last message was compressed. */
  public boolean wasCompressed() {
    return compressed;
  }

  /** Returns whether a message has begun and not ended. */
  public boolean isInMessage() {
    return prefixBytes > 0;
  }

  /** Releases the unfinished message. Every deframer must end with this. */
  public void discard() {
    if (partial != null) {
      partial.discard();
      partial = null;
    }
  }

  private void checkPrefix() {
    long flag = prefix >> 32;
    long length = prefix & 0xffff_ffffL;
    if (flag > 1) {
      throw new RpcException(
          ErrorCode.INTERNAL,
          "A gRPC message starts with a flag of 0 or 1 and a 4-byte length, not with " + flag);
    }
    if (length > limits.get(Limit.MAX_BODY_BYTES)) {
      throw Refusals.tooLarge(limits, length);
    }
    compressed = flag == 1;
  }

  private @Nullable ByteBuf readMessage(ByteBuf piece, int length) {
    if (partial == null && piece.readableBytes() >= length) {
      return piece.readRetainedSlice(length);
    }
    BodyAccumulator pieces = partial != null ? partial : new BodyAccumulator(budget);
    partial = pieces;
    pieces.add(piece, Math.min(piece.readableBytes(), length - pieces.size()));
    if (pieces.size() < length) {
      return null;
    }
    partial = null;
    return pieces.take();
  }
}
