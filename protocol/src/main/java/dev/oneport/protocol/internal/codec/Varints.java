package dev.oneport.protocol.internal.codec;

import com.google.protobuf.CodedOutputStream;
import io.netty.buffer.ByteBuf;

/** Base-128 integers, as protobuf and Snappy write them. */
public final class Varints {
  private Varints() {}

  /**
   * Consumes one.
   *
   * @throws IndexOutOfBoundsException if it is cut off or longer than ten bytes
   */
  public static long read(ByteBuf in) {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      byte next = in.readByte();
      value |= (next & 0x7FL) << shift;
      if (next >= 0) {
        return value;
      }
    }
    throw new IndexOutOfBoundsException("A varint is longer than ten bytes");
  }

  public static void write(ByteBuf out, long value) {
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      out.writeByte((int) rest | 0x80);
      rest >>>= 7;
    }
    out.writeByte((int) rest);
  }

  public static int size(long value) {
    return CodedOutputStream.computeUInt64SizeNoTag(value);
  }
}
