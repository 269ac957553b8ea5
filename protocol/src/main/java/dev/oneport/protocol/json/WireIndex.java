package dev.oneport.protocol.json;

import static com.google.protobuf.WireFormat.WIRETYPE_END_GROUP;
import static com.google.protobuf.WireFormat.WIRETYPE_FIXED32;
import static com.google.protobuf.WireFormat.WIRETYPE_FIXED64;
import static com.google.protobuf.WireFormat.WIRETYPE_LENGTH_DELIMITED;
import static com.google.protobuf.WireFormat.WIRETYPE_START_GROUP;
import static com.google.protobuf.WireFormat.WIRETYPE_VARINT;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.CodedInputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Lists the records of a message's wire bytes by field, as a parser would understand them. Confined
 * to one call.
 *
 * <p>JSON needs each field once, but the wire may scatter, repeat and override fields, and the
 * bytes in an Any may be anything that a peer sent. Opening a message pushes its known records on a
 * stack, sorted by field and then by position; the records of one field are a <em>run</em>.
 */
final class WireIndex {
  final byte[] bytes;

  /** The cursor, which {@link #enter} and {@link #nextNumber} move. */
  int position;

  private final int maxDepth;

  /** From the high end: field index (32 bits), offset of the value (31), is packed (1). */
  private long[] records = new long[16];

  private int top;
  private boolean droppedEnum;

  /** By the offset of a group's content. Without it, each level would rescan the deeper ones. */
  private int @Nullable [] nestedGroupEnds;

  WireIndex(byte[] bytes, int maxDepth) {
    this.bytes = bytes;
    this.maxDepth = maxDepth;
  }

  /** Opens the outermost message. Its records go from the result up to {@link #top}. */
  int openRoot(MessagePlan plan) {
    position = 0;
    scan(plan, bytes.length, false);
    return arrange(plan, 0);
  }

  /** Opens the merger of the records in a run, which is the empty message if there are none. */
  int open(MessagePlan plan, FieldPlan field, int from, int to) {
    int base = top;
    droppedEnum = false;
    for (int record = from; record < to; record++) {
      if (field.wireType == WIRETYPE_START_GROUP) {
        position = offsetOf(records[record]);
        scan(plan, bytes.length, true);
      } else {
        scan(plan, enter(record), false);
      }
    }
    return arrange(plan, base);
  }

  void close(int base) {
    top = base;
  }

  int top() {
    return top;
  }

  /** Whether the message just opened had a number that its closed enum does not declare. */
  boolean droppedEnum() {
    return droppedEnum;
  }

  int fieldIndex(int record) {
    return (int) (records[record] >>> 32);
  }

  boolean isPacked(int record) {
    return (records[record] & 1) != 0;
  }

  /** Returns where the run of {@code field} ends, if it starts at {@code from}; it may be empty. */
  int runEnd(FieldPlan field, int from, int limit) {
    int end = from;
    while (end < limit && fieldIndex(end) == field.index) {
      end++;
    }
    return end;
  }

  /** Moves the cursor to the content of a length-delimited record, and returns its end. */
  int enter(int record) {
    position = offsetOf(records[record]);
    int length = (int) varint(bytes.length);
    return position + length;
  }

  /** Returns the value of a singular numeric field from its run. */
  long number(FieldPlan field, int from, int to) {
    if (from == to) {
      return field.defaultNumber;
    }
    position = offsetOf(records[to - 1]);
    return nextNumber(field, bytes.length);
  }

  /** Returns the value of a singular string field, whose default is empty, from its run. */
  String string(int from, int to) {
    if (from == to) {
      return "";
    }
    int end = enter(to - 1);
    return new String(bytes, position, end - position, UTF_8);
  }

  /** Reads the numeric value at the cursor. */
  long nextNumber(FieldPlan field, int limit) {
    return switch (field.type) {
      case INT32, ENUM -> (int) varint(limit);
      case UINT32 -> varint(limit) & 0xffff_ffffL;
      case SINT32 -> CodedInputStream.decodeZigZag32((int) varint(limit));
      case SINT64 -> CodedInputStream.decodeZigZag64(varint(limit));
      case BOOL -> varint(limit) == 0 ? 0 : 1;
      case FIXED32 -> fixed(Integer.BYTES, limit);
      case SFIXED32, FLOAT -> (int) fixed(Integer.BYTES, limit);
      case FIXED64, SFIXED64, DOUBLE -> fixed(Long.BYTES, limit);
      default -> varint(limit);
    };
  }

  /** A group's end tag has been checked by the scan of its parent. */
  private void scan(MessagePlan plan, int limit, boolean inGroup) {
    while (position < limit) {
      int tag = (int) varint(limit);
      if (inGroup && (tag & 7) == WIRETYPE_END_GROUP) {
        return;
      }
      int start = position;
      skipValue(tag, limit, 0);
      FieldPlan field = plan.findByNumber(tag >>> 3);
      if (field == null) {
        continue;
      }
      if (tag == field.tag) {
        if (!field.isClosedEnum || isDeclared(field, start, limit)) {
          push(field, start, 0);
        }
      } else if ((tag & 7) == WIRETYPE_LENGTH_DELIMITED && field.isRepeated && field.isNumeric()) {
        push(field, start, 1);
      }
    }
  }

  private boolean isDeclared(FieldPlan closedEnum, int start, int limit) {
    position = start;
    boolean declared = closedEnum.admits(varint(limit));
    droppedEnum |= !declared;
    return declared;
  }

  private void push(FieldPlan field, int offset, int packedBit) {
    if (top == records.length) {
      records = Arrays.copyOf(records, top * 2);
    }
    records[top++] = ((long) field.index << 32) | ((long) offset << 1) | packedBit;
  }

  /** What protobuf itself wrote needs neither of the two repairs. */
  private int arrange(MessagePlan plan, int base) {
    if (plan.oneofCount > 0 && mayRepeatOneof(plan, base)) {
      dropOverriddenMembers(plan, base);
    }
    for (int i = base + 1; i < top; i++) {
      if (records[i] < records[i - 1]) {
        Arrays.sort(records, base, top);
        break;
      }
    }
    return base;
  }

  private boolean mayRepeatOneof(MessagePlan plan, int base) {
    long seen = 0;
    for (int i = base; i < top; i++) {
      int oneof = plan.fields[fieldIndex(i)].oneof;
      if (oneof != FieldPlan.NO_ONEOF) {
        if ((seen & (1L << oneof)) != 0) {
          return true;
        }
        seen |= 1L << oneof;
      }
    }
    return false;
  }

  /** Keeps of each oneof only what came after it last changed to another member. */
  private void dropOverriddenMembers(MessagePlan plan, int base) {
    int[] lastMember = new int[plan.oneofCount];
    int[] lastChange = new int[plan.oneofCount];
    Arrays.fill(lastMember, -1);
    for (int i = base; i < top; i++) {
      FieldPlan field = plan.fields[fieldIndex(i)];
      if (field.oneof != FieldPlan.NO_ONEOF && lastMember[field.oneof] != field.index) {
        lastMember[field.oneof] = field.index;
        lastChange[field.oneof] = i;
      }
    }
    int kept = base;
    for (int i = base; i < top; i++) {
      int oneof = plan.fields[fieldIndex(i)].oneof;
      if (oneof == FieldPlan.NO_ONEOF || i >= lastChange[oneof]) {
        records[kept++] = records[i];
      }
    }
    top = kept;
  }

  private void skipValue(int tag, int limit, int groupDepth) {
    if (tag >>> 3 == 0) {
      throw malformed();
    }
    switch (tag & 7) {
      case WIRETYPE_VARINT -> varint(limit);
      case WIRETYPE_FIXED32 -> skipBytes(Integer.BYTES, limit);
      case WIRETYPE_FIXED64 -> skipBytes(Long.BYTES, limit);
      case WIRETYPE_LENGTH_DELIMITED -> skipBytes(varint(limit), limit);
      case WIRETYPE_START_GROUP -> skipGroup((tag & ~7) | WIRETYPE_END_GROUP, limit, groupDepth);
      default -> throw malformed();
    }
  }

  private void skipGroup(int endTag, int limit, int groupDepth) {
    int start = position;
    if (nestedGroupEnds != null && nestedGroupEnds[start] != 0) {
      position = nestedGroupEnds[start];
      return;
    }
    if (groupDepth > maxDepth) {
      throw Fault.tooDeep(maxDepth, Fault.NO_OFFSET);
    }
    for (int tag = (int) varint(limit); tag != endTag; tag = (int) varint(limit)) {
      skipValue(tag, limit, groupDepth + 1);
    }
    if (groupDepth > 0) {
      if (nestedGroupEnds == null) {
        nestedGroupEnds = new int[bytes.length + 1];
      }
      nestedGroupEnds[start] = position;
    }
  }

  private void skipBytes(long count, int limit) {
    if (count < 0 || count > limit - position) {
      throw malformed();
    }
    position += (int) count;
  }

  private long fixed(int width, int limit) {
    skipBytes(width, limit);
    long value = 0;
    for (int i = 1; i <= width; i++) {
      value = (value << 8) | (bytes[position - i] & 0xff);
    }
    return value;
  }

  private long varint(int limit) {
    int at = position;
    if (at < limit && bytes[at] >= 0) {
      position = at + 1;
      return bytes[at];
    }
    long value = 0;
    for (int shift = 0; shift < Long.SIZE && at < limit; shift += 7) {
      byte next = bytes[at++];
      value |= (long) (next & 0x7f) << shift;
      if (next >= 0) {
        position = at;
        return value;
      }
    }
    throw malformed();
  }

  private static int offsetOf(long record) {
    return (int) record >>> 1;
  }

  private static Fault malformed() {
    return new Fault("the packed bytes are not a valid protobuf message");
  }
}
