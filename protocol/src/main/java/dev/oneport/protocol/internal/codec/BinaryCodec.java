package dev.oneport.protocol.internal.codec;

import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.Parser;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufOutputStream;
import io.netty.util.concurrent.FastThreadLocal;
import io.netty.util.concurrent.FastThreadLocalThread;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Protobuf's binary form. */
final class BinaryCodec implements MessageCodec {
  /** Protobuf is quickest on arrays, so small messages go through one that each thread keeps. */
  private static final int SCRATCH_BYTES = 32 << 10;

  /** Toward a stream, protobuf sets aside three bytes per char, which is too much from here on. */
  private static final int IN_PLACE_BYTES = 256 << 10;

  private static final FastThreadLocal<byte[]> SCRATCH =
      new FastThreadLocal<>() {
        @Override
        protected byte[] initialValue() {
          return new byte[SCRATCH_BYTES];
        }
      };

  private final Limits limits;
  private final int maxNesting;
  private final ExtensionRegistry extensions;

  BinaryCodec(Limits limits, ExtensionRegistry extensions) {
    this.limits = limits;
    this.extensions = extensions;
    maxNesting = (int) limits.get(Limit.MAX_NESTING);
  }

  @Override
  public Message decode(ByteBuf bytes, Message prototype) {
    return parse(bytes, prototype, false);
  }

  @Override
  public Message decodePartial(ByteBuf bytes, Message prototype) {
    return parse(bytes, prototype, true);
  }

  private Message parse(ByteBuf bytes, Message prototype, boolean partial) {
    int size = bytes.readableBytes();
    // From a stream, protobuf would hold a long field three times over.
    byte[] array = size <= SCRATCH_BYTES ? scratch(size) : new byte[size];
    bytes.getBytes(bytes.readerIndex(), array, 0, size);
    CodedInputStream in = CodedInputStream.newInstance(array, 0, size);
    in.setRecursionLimit(maxNesting);
    try {
      Parser<? extends Message> parser = prototype.getParserForType();
      Message message =
          partial ? parser.parsePartialFrom(in, extensions) : parser.parseFrom(in, extensions);
      in.checkLastTagWas(0);
      return message;
    } catch (InvalidProtocolBufferException e) {
      String reason = String.valueOf(e.getMessage());
      throw Codecs.undecodable(
          prototype,
          "protobuf",
          reason.contains("levels of nesting")
              ? "it is nested deeper than " + limits.describe(Limit.MAX_NESTING)
              : Excerpt.of(reason));
    }
  }

  @Override
  public void encode(Message message, ByteBuf out) {
    int size = message.getSerializedSize();
    try {
      if (size <= SCRATCH_BYTES) {
        byte[] array = scratch(size);
        message.writeTo(CodedOutputStream.newInstance(array, 0, size));
        out.writeBytes(array, 0, size);
      } else if (size >= IN_PLACE_BYTES && out.ensureWritable(size).nioBufferCount() == 1) {
        CodedOutputStream coded =
            CodedOutputStream.newInstance(out.nioBuffer(out.writerIndex(), size));
        message.writeTo(coded);
        coded.flush();
        out.writerIndex(out.writerIndex() + size);
      } else {
        CodedOutputStream coded =
            CodedOutputStream.newInstance(new ByteBufOutputStream(out.ensureWritable(size)));
        message.writeTo(coded);
        coded.flush();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public ByteBuf encode(Message message) {
    ByteBuf out = Buffers.allocate(message.getSerializedSize());
    encode(message, out);
    return out;
  }

  /** Other threads may be virtual, and too many or short-lived to keep an array each. */
  private static byte[] scratch(int size) {
    return Thread.currentThread() instanceof FastThreadLocalThread ? SCRATCH.get() : new byte[size];
  }
}
