package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.WireFormat;
import java.util.Arrays;

/**
 * Builds protobuf wire bytes without knowing the lengths of nested messages ahead. Confined to one
 * call.
 *
 * <p>Each length gets one byte. Those that need more are noted and inserted together at the end, so
 * a byte moves once at most, however deep it lies, and offsets hold until then.
 */
final class WireWriter {
  private static final int MAX_VARINT = 10;
  private static final long[] NONE = {};

  private byte[] bytes;
  private int size;
  private long[] longLengths = NONE; // The offset in the high half, the length in the low one.
  private int longLengthCount;
  private int bytesToInsert;

  WireWriter(int expectedSize) {
    bytes = new byte[expectedSize + MAX_VARINT];
  }

  int size() {
    return size;
  }

  void varint(long value) {
    ensure(MAX_VARINT);
    size = putVarint(size, value);
  }

  void tag(int tag) {
    varint(Integer.toUnsignedLong(tag));
  }

  /** Writes a numeric value with no tag. */
  void number(FieldPlan field, long value) {
    switch (field.type) {
      case SINT32, SINT64 -> varint(CodedOutputStream.encodeZigZag64(value));
      case FIXED32, SFIXED32, FLOAT -> fixed(value, Integer.BYTES);
      case FIXED64, SFIXED64, DOUBLE -> fixed(value, Long.BYTES);
      default -> varint(value);
    }
  }

  void numberField(FieldPlan field, long value) {
    if (value != 0 || field.hasPresence || field.isRepeated) {
      tag(field.tag);
      number(field, value);
    }
  }

  void bytesField(FieldPlan field, byte[] value, int from, int to) {
    if (to > from || field.hasPresence || field.isRepeated) {
      tag(field.tag);
      varint(to - from);
      ensure(to - from);
      System.arraycopy(value, from, bytes, size, to - from);
      size += to - from;
    }
  }

  /** Starts a length-delimited record; pass the result to {@link #endDelimited}. */
  long beginDelimited(FieldPlan field) {
    tag(field.tagAs(WireFormat.WIRETYPE_LENGTH_DELIMITED));
    varint(0);
    return ((long) bytesToInsert << 32) | size;
  }

  void endDelimited(long begun) {
    int start = (int) begun;
    int length = size - start + bytesToInsert - (int) (begun >>> 32);
    if (length < 0x80) {
      bytes[start - 1] = (byte) length;
      return;
    }
    if (longLengthCount == longLengths.length) {
      longLengths = Arrays.copyOf(longLengths, Math.max(4, longLengthCount * 2));
    }
    longLengths[longLengthCount++] = ((long) (start - 1) << 32) | length;
    bytesToInsert += CodedOutputStream.computeUInt32SizeNoTag(length) - 1;
  }

  /** As {@link #endDelimited}, but takes back a record that stayed empty. */
  void endDelimitedUnlessEmpty(FieldPlan field, long begun) {
    if (size == (int) begun) {
      size -= CodedOutputStream.computeTagSize(field.tag >>> 3) + 1;
    } else {
      endDelimited(begun);
    }
  }

  boolean rangesEqual(int from, int to, int otherFrom, int otherTo) {
    return Arrays.equals(bytes, from, to, bytes, otherFrom, otherTo);
  }

  /** Returns written bytes, a character each. */
  String copyRange(int from, int to) {
    return new String(bytes, from, to - from, ISO_8859_1);
  }

  /** Inserts the long lengths, last first, and gives the bytes away. */
  CodedInputStream finish() {
    ensure(bytesToInsert);
    Arrays.sort(longLengths, 0, longLengthCount);
    int shift = bytesToInsert;
    int unmovedEnd = size;
    for (int i = longLengthCount - 1; i >= 0; i--) {
      int at = (int) (longLengths[i] >>> 32);
      int length = (int) longLengths[i];
      System.arraycopy(bytes, at + 1, bytes, at + 1 + shift, unmovedEnd - (at + 1));
      shift -= CodedOutputStream.computeUInt32SizeNoTag(length) - 1;
      putVarint(at + shift, length);
      unmovedEnd = at;
    }
    return CodedInputStream.newInstance(bytes, 0, size + bytesToInsert);
  }

  private void fixed(long value, int width) {
    ensure(width);
    for (int i = 0; i < width; i++) {
      bytes[size + i] = (byte) (value >>> (8 * i));
    }
    size += width;
  }

  private int putVarint(int from, long value) {
    int at = from;
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      bytes[at++] = (byte) (rest | 0x80);
    }
    bytes[at] = (byte) rest;
    return at + 1;
  }

  private void ensure(int room) {
    if (room > bytes.length - size) {
      long wanted = Math.max((long) size + room, bytes.length * 3L / 2);
      if (wanted + bytesToInsert > Integer.MAX_VALUE - Long.BYTES) {
        throw new Fault("the message is too large for protobuf");
      }
      bytes = Arrays.copyOf(bytes, (int) wanted);
    }
  }
}
