package dev.oneport.protocol.internal.codec;

import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.internal.buffer.Buffers;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.compression.Snappy;
import java.util.function.IntConsumer;

/** Snappy's block format, a length and then elements, on Netty's coder. */
final class SnappyBlock {
  /** Netty's encoder keeps positions in shorts. Elements of separate parts can simply be joined. */
  private static final int PART_BYTES = Short.MAX_VALUE;

  /** The densest element gives 64 bytes for 3. */
  private static final int MAX_EXPANSION = 22;

  private SnappyBlock() {}

  static void compress(ByteBuf plain, ByteBuf out) {
    Varints.write(out, plain.readableBytes());
    ByteBuf part = Buffers.allocate(Math.min(plain.readableBytes(), PART_BYTES));
    try {
      for (int at = plain.readerIndex(); at < plain.writerIndex(); at += PART_BYTES) {
        int length = Math.min(PART_BYTES, plain.writerIndex() - at);
        new Snappy().encode(plain.slice(at, length), part.clear(), length);
        out.writeBytes(part.skipBytes(Varints.size(length)));
      }
    } finally {
      part.release();
    }
  }

  static ByteBuf decompress(ByteBuf packed, Limits limits, IntConsumer reserve) {
    int size = declaredSize(packed, limits);
    reserve.accept(size);
    ByteBuf out = Buffers.ALLOCATOR.directBuffer(size, size);
    ByteBuf in = packed.duplicate();
    boolean whole;
    try {
      new Snappy().decode(in, out);
      whole = out.readableBytes() == size && !in.isReadable();
    } catch (DecoderException | IndexOutOfBoundsException | IllegalArgumentException e) {
      whole = false;
    }
    if (!whole) {
      out.release();
      throw Compressors.corrupt(
          Compression.SNAPPY, "its elements do not give the length that it declares");
    }
    return out;
  }

  private static int declaredSize(ByteBuf packed, Limits limits) {
    long size;
    try {
      size = Varints.read(packed.duplicate());
    } catch (IndexOutOfBoundsException e) {
      throw Compressors.corrupt(Compression.SNAPPY, "it does not start with a length");
    }
    if (size < 0 || size > limits.get(Limit.MAX_BODY_BYTES)) {
      throw Compressors.inflatesTooFar(limits);
    }
    if (size > (long) packed.readableBytes() * MAX_EXPANSION) {
      throw Compressors.corrupt(
          Compression.SNAPPY, "it is too short for the length that it declares");
    }
    return (int) size;
  }
}
