package dev.oneport.protocol.internal.buffer;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.function.Consumer;

/** The allocator, and views of buffers. */
public final class Buffers {
  public static final ByteBufAllocator ALLOCATOR = PooledByteBufAllocator.DEFAULT;

  private Buffers() {}

  /** Gives a pooled direct buffer that can grow. */
  public static ByteBuf allocate(int initialBytes) {
    return ALLOCATOR.directBuffer(initialBytes);
  }

  /** Gives a pooled buffer that {@code writer} has borrowed and filled. If that throws, none. */
  public static ByteBuf filled(Consumer<ByteBuf> writer) {
    return filled(256, writer);
  }

  /** The same, with a guess at the size. */
  public static ByteBuf filled(int initialBytes, Consumer<ByteBuf> writer) {
    ByteBuf out = allocate(initialBytes);
    try {
      writer.accept(out);
      return out;
    } catch (RuntimeException | Error e) {
      out.release();
      throw e;
    }
  }

  /** Takes the pieces, and gives them as one buffer without a copy. */
  public static ByteBuf join(List<ByteBuf> pieces) {
    return switch (pieces.size()) {
      case 0 -> Unpooled.EMPTY_BUFFER;
      case 1 -> pieces.get(0);
      default -> ALLOCATOR.compositeDirectBuffer(Integer.MAX_VALUE).addComponents(true, pieces);
    };
  }

  /** Gives a pooled copy of {@code bytes}. */
  public static ByteBuf copyOf(ByteString bytes) {
    return allocate(bytes.size()).writeBytes(bytes.asReadOnlyByteBuffer());
  }

  /** Borrows {@code buffer} and copies its readable bytes to the heap. */
  public static ByteString toByteString(ByteBuf buffer) {
    return UnsafeByteOperations.unsafeWrap(ByteBufUtil.getBytes(buffer));
  }
}
