package dev.oneport.server.baidu;

import com.google.protobuf.ByteString;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.InflaterInputStream;

/** baidu_std's compressions, by libraries that the product does not use for them. */
final class Packing {
  private Packing() {}

  static ByteString pack(int compressType, ByteString plain) throws IOException {
    if (compressType == 1) {
      return ByteString.copyFrom(org.xerial.snappy.Snappy.compress(plain.toByteArray()));
    }
    ByteString.Output packed = ByteString.newOutput();
    try (OutputStream out =
        compressType == 2 ? new GZIPOutputStream(packed) : new DeflaterOutputStream(packed)) {
      plain.writeTo(out);
    }
    return packed.toByteString();
  }

  static ByteString unpack(int compressType, ByteString packed) throws IOException {
    return switch (compressType) {
      case 0 -> packed;
      case 1 -> ByteString.copyFrom(org.xerial.snappy.Snappy.uncompress(packed.toByteArray()));
      case 2 -> ByteString.readFrom(new GZIPInputStream(packed.newInput()));
      default -> ByteString.readFrom(new InflaterInputStream(packed.newInput()));
    };
  }
}
