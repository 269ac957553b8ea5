package dev.oneport.bench.load;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import io.netty.buffer.ByteBuf;
import java.io.IOException;

/** The little of baidu_std that the benchmarks need, written apart from the code under test. */
public final class BaiduStdMeta {
  /** "PRPC". */
  static final int MAGIC = 0x50525043;

  /** The magic, the body's size and the meta's size. */
  public static final int HEADER_BYTES = 12;

  /** The tag of {@code RpcMeta.response}. */
  private static final int RESPONSE_TAG = 2 << 3 | 2;

  /** The tag of {@code RpcMeta.correlation_id}. */
  static final int CORRELATION_ID_TAG = 4 << 3;

  private static final int ERROR_CODE_TAG = 1 << 3;

  private BaiduStdMeta() {}

  /** Borrows a frame whose meta has arrived, and returns its id. Throws if it reports an error. */
  public static long correlationId(ByteBuf frame) throws IOException {
    int start = frame.readerIndex();
    if (frame.getInt(start) != MAGIC) {
      throw new WrongReply("not a baidu_std frame", frame);
    }
    CodedInputStream meta =
        CodedInputStream.newInstance(
            frame.internalNioBuffer(start + HEADER_BYTES, frame.getInt(start + 8)));
    long id = 0;
    for (int tag = meta.readTag(); tag != 0; tag = meta.readTag()) {
      if (tag == CORRELATION_ID_TAG) {
        id = meta.readInt64();
      } else if (tag == RESPONSE_TAG) {
        int outer = meta.pushLimit(meta.readRawVarint32());
        checkResponse(meta, frame);
        meta.popLimit(outer);
      } else {
        meta.skipField(tag);
      }
    }
    return id;
  }

  /** Borrows {@code in} and returns whether it holds a frame's header and meta. */
  static boolean hasHead(ByteBuf in) {
    return in.readableBytes() >= HEADER_BYTES
        && in.readableBytes() - HEADER_BYTES >= in.getInt(in.readerIndex() + 8);
  }

  /** Borrows a frame, consumes its header and meta, and returns how many bytes follow them. */
  public static int skipHead(ByteBuf frame) {
    int bodyBytes = frame.skipBytes(4).readInt();
    int metaBytes = frame.readInt();
    frame.skipBytes(metaBytes);
    return bodyBytes - metaBytes;
  }

  /** Appends the header and the meta of a successful reply to a borrowed buffer. */
  public static void writeReplyHead(ByteBuf out, long id, int payloadBytes) {
    int metaBytes = 3 + CodedOutputStream.computeInt64SizeNoTag(id);
    out.writeInt(MAGIC).writeInt(metaBytes + payloadBytes).writeInt(metaBytes);
    out.writeByte(RESPONSE_TAG).writeByte(0).writeByte(CORRELATION_ID_TAG);
    long rest = id;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      out.writeByte((int) rest | 0x80);
    }
    out.writeByte((int) rest);
  }

  private static void checkResponse(CodedInputStream response, ByteBuf frame) throws IOException {
    for (int tag = response.readTag(); tag != 0; tag = response.readTag()) {
      if (tag != ERROR_CODE_TAG) {
        response.skipField(tag);
        continue;
      }
      int code = response.readInt32();
      if (code != 0) {
        throw new WrongReply("error code " + code, frame);
      }
    }
  }
}
