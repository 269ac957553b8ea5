package dev.oneport.protocol.internal.baidu;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.codec.Compressors;
import dev.oneport.protocol.internal.codec.MessageCodec;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.zip.CRC32C;

/** The layout of a frame: {@code PRPC}, body size, meta size, meta, payload, attachment. */
public final class Frames {
  /** Room for the header and a meta without text. */
  public static final int PLAIN_HEAD_BYTES = 48;

  static final int MAGIC = 0x50525043;
  static final int HEADER_BYTES = 12;

  private static final int CRC32C_TYPE = 1;
  private static final int CRC_MASK = 0xa282ead8;

  /** By compress_type. */
  private static final List<Compression> COMPRESSIONS =
      List.of(Compression.NONE, Compression.SNAPPY, Compression.GZIP, Compression.ZLIB);

  private Frames() {}

  /** Appends the header and the meta to a borrowed buffer. Payload and attachment must follow. */
  public static void writeHead(ByteBuf out, RpcMeta meta, int payloadBytes) {
    int start = out.writerIndex();
    out.writeInt(MAGIC).writeLong(0);
    meta.write(out);
    int metaBytes = out.writerIndex() - start - HEADER_BYTES;
    out.setInt(start + 4, metaBytes + payloadBytes + meta.attachmentSize)
        .setInt(start + 8, metaBytes);
  }

  /** Gives the message as a payload, and says in {@code meta} how it is packed. */
  public static ByteBuf pack(
      Message message, Codecs codecs, Compression compression, boolean checksum, RpcMeta meta) {
    ByteBuf plain = codecs.binary().encode(message);
    ByteBuf payload;
    try {
      payload = Compressors.compress(compression, plain);
    } finally {
      plain.release();
    }
    meta.compressType = COMPRESSIONS.indexOf(compression);
    if (checksum) {
      meta.checksumType = CRC32C_TYPE;
      meta.checksumValue = checksum(payload, Unpooled.EMPTY_BUFFER);
    }
    return payload;
  }

  /**
   * Borrows both buffers, and returns the payload's message. {@code reserve} hears of inflation.
   *
   * @throws RpcException if the checksum, the compression or the encoding is wrong
   */
  public static Message unpack(
      RpcMeta meta,
      ByteBuf payload,
      ByteBuf attachment,
      Message prototype,
      Codecs codecs,
      Limits limits,
      IntConsumer reserve) {
    if (hasChecksum(meta)
        && !checksum(payload, meta.checksumWithAttachment ? attachment : Unpooled.EMPTY_BUFFER)
            .equals(meta.checksumValue)) {
      throw new RpcException(
          ErrorCode.BAD_REQUEST, "The CRC-32C checksum does not match the payload");
    }
    MessageCodec codec =
        switch (meta.contentType) {
          case 0 -> codecs.binary();
          case 1 -> codecs.brpcJson();
          case 2 -> codecs.standardJson();
          case 3 -> codecs.text();
          default ->
              throw unsupported(
                  "content_type=" + meta.contentType, "0 protobuf, 1 JSON, 2 ProtoJSON or 3 text");
        };
    if (meta.compressType == 0) {
      return codec.decode(payload, prototype);
    }
    if (compression(meta) == Compression.NONE) {
      throw unsupported("compress_type=" + meta.compressType, "0 none, 1 snappy, 2 gzip or 3 zlib");
    }
    ByteBuf plain = Compressors.decompress(compression(meta), payload, limits, reserve);
    try {
      return codec.decode(plain, prototype);
    } finally {
      plain.release();
    }
  }

  /** Returns the payload's compression, and none for a number that {@link #unpack} refuses. */
  public static Compression compression(RpcMeta meta) {
    int type = meta.compressType;
    return type > 0 && type < COMPRESSIONS.size() ? COMPRESSIONS.get(type) : Compression.NONE;
  }

  public static boolean hasChecksum(RpcMeta meta) {
    return meta.checksumType == CRC32C_TYPE;
  }

  private static ByteString checksum(ByteBuf payload, ByteBuf attachment) {
    CRC32C crc = new CRC32C();
    for (ByteBuf part : List.of(payload, attachment)) {
      for (ByteBuffer piece : part.nioBuffers()) {
        crc.update(piece.duplicate());
      }
    }
    int masked = Integer.rotateRight((int) crc.getValue(), 15) + CRC_MASK;
    return ByteString.copyFrom(ByteBuffer.allocate(Integer.BYTES).putInt(masked).array());
  }

  private static RpcException unsupported(String given, String known) {
    return new RpcException(
        ErrorCode.UNSUPPORTED_ENCODING, given + " is not supported; use " + known);
  }
}
