package dev.oneport.protocol.internal.codec;

import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufInputStream;
import io.netty.buffer.ByteBufOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntConsumer;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.InflaterInputStream;

/**
 * Compression of whole bodies. Each method borrows its input, moves no index and gives a buffer.
 */
public final class Compressors {
  private static final int CHUNK_BYTES = 16 << 10;

  private Compressors() {}

  public static ByteBuf compress(Compression compression, ByteBuf plain) {
    if (compression == Compression.NONE) {
      return plain.retainedSlice();
    }
    if (compression == Compression.SNAPPY) {
      return Buffers.filled(guessPackedSize(plain), out -> SnappyBlock.compress(plain, out));
    }
    return writeThrough(
        compression == Compression.GZIP
            ? sink -> new GZIPOutputStream(sink, 4096)
            : DeflaterOutputStream::new,
        plain);
  }

  /** Puts a compressing stream in front of a sink. */
  public interface Packer {
    OutputStream around(OutputStream sink) throws IOException;
  }

  /** Gives what a compressing stream makes of the bytes. */
  public static ByteBuf writeThrough(Packer packer, ByteBuf plain) {
    return Buffers.filled(
        guessPackedSize(plain),
        packed -> {
          try (OutputStream out = packer.around(new ByteBufOutputStream(packed))) {
            plain.getBytes(plain.readerIndex(), out, plain.readableBytes());
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        });
  }

  private static int guessPackedSize(ByteBuf plain) {
    return Math.min(plain.readableBytes() / 2 + 64, CHUNK_BYTES);
  }

  /**
   * Undoes compression. {@code reserve} is told of each growth beforehand, and may throw.
   *
   * @throws RpcException if the bytes are corrupt or inflate past {@link Limit#MAX_BODY_BYTES}
   */
  public static ByteBuf decompress(
      Compression compression, ByteBuf packed, Limits limits, IntConsumer reserve) {
    if (compression == Compression.NONE) {
      return packed.retainedSlice();
    }
    if (compression == Compression.SNAPPY) {
      return SnappyBlock.decompress(packed, limits, reserve);
    }
    InputStream source = new ByteBufInputStream(packed.duplicate());
    try (InputStream inflating =
        compression == Compression.GZIP
            ? new GZIPInputStream(source, 4096)
            : new InflaterInputStream(source)) {
      return readBounded(inflating, limits, reserve);
    } catch (IOException e) {
      throw corrupt(
          compression,
          e instanceof EOFException ? "it ends early" : String.valueOf(e.getMessage()));
    }
  }

  /** Gives all that a decompressing stream yields, bounded as in {@link #decompress}. */
  public static ByteBuf readBounded(InputStream inflating, Limits limits, IntConsumer reserve)
      throws IOException {
    long most = limits.get(Limit.MAX_BODY_BYTES);
    List<ByteBuf> pieces = new ArrayList<>();
    try {
      byte[] chunk = new byte[CHUNK_BYTES];
      long size = 0;
      int length;
      while ((length = inflating.readNBytes(chunk, 0, chunk.length)) > 0) {
        size += length;
        if (size > most) {
          throw inflatesTooFar(limits);
        }
        reserve.accept(length);
        pieces.add(Buffers.allocate(length).writeBytes(chunk, 0, length));
      }
    } catch (IOException | RuntimeException | Error e) {
      pieces.forEach(ByteBuf::release);
      throw e;
    }
    return Buffers.join(pieces);
  }

  static RpcException inflatesTooFar(Limits limits) {
    return new RpcException(
        ErrorCode.TOO_LARGE,
        "The body inflates past "
            + limits.describe(Limit.MAX_BODY_BYTES)
            + "; send less or raise that setting");
  }

  static RpcException corrupt(Compression compression, String reason) {
    return new RpcException(
        ErrorCode.BAD_REQUEST,
        "The body is not valid " + compression.name().toLowerCase(Locale.ROOT) + ": " + reason);
  }
}
