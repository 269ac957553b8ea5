package dev.oneport.http.internal.grpc;

import com.google.protobuf.Message;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.codec.Compressors;
import dev.oneport.protocol.internal.codec.MessageCodec;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;

/** Messages as gRPC frames them: a flag for compression, a length and the bytes. Any thread. */
public final class GrpcFrames {
  public static final int PREFIX_BYTES = 5;

  private GrpcFrames() {}

  /** Gives one framed message. */
  public static ByteBuf encode(Message message, MessageCodec codec, Compression compression) {
    if (compression != Compression.NONE) {
      ByteBuf plain = codec.encode(message);
      try {
        ByteBuf packed = Compressors.compress(compression, plain);
        ByteBuf prefix = Buffers.allocate(PREFIX_BYTES).writeByte(1);
        return Buffers.join(List.of(prefix.writeInt(packed.readableBytes()), packed));
      } finally {
        plain.release();
      }
    }
    ByteBuf out = Buffers.allocate(PREFIX_BYTES + message.getSerializedSize());
    try {
      codec.encode(message, out.writeByte(0).writeInt(0));
      return out.setInt(1, out.readableBytes() - PREFIX_BYTES);
    } catch (RuntimeException | Error e) {
      out.release();
      throw e;
    }
  }

  /**
   * Borrows a message from {@link GrpcDeframer}. What it inflates to counts against {@code budget}
   * while it is parsed.
   *
   * @throws RpcException if it is corrupt or inflates past the limit
   */
  public static Message decode(
      ByteBuf bytes,
      Compression compression,
      MessageCodec codec,
      Message prototype,
      Limits limits,
      MemoryBudget budget) {
    if (compression == Compression.NONE) {
      return codec.decode(bytes, prototype);
    }
    AtomicLong reserved = new AtomicLong();
    IntConsumer reserve =
        more -> {
          budget.reserve(more, reserved.get());
          reserved.addAndGet(more);
        };
    ByteBuf plain = Unpooled.EMPTY_BUFFER;
    try {
      plain = Compressors.decompress(compression, bytes, limits, reserve);
      return codec.decode(plain, prototype);
    } finally {
      plain.release();
      budget.release(reserved.get());
    }
  }
}
