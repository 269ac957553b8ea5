package dev.oneport.examples.fuzz;

import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.TypeRegistry;
import dev.oneport.examples.proto.Sample;
import dev.oneport.http.internal.grpc.GrpcDeframer;
import dev.oneport.http.internal.grpc.GrpcFrames;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.baidu.FrameDecoder;
import dev.oneport.protocol.internal.baidu.Frames;
import dev.oneport.protocol.internal.baidu.RpcMeta;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.codec.Codecs;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Feeds a frame decoder in pieces of one size, and lists what it makes of them. */
final class FuzzFrames {
  private static final Limits LIMITS = Limits.DEFAULT.with(Limit.MAX_BODY_BYTES, 1 << 16);
  private static final Codecs CODECS =
      Codecs.of(LIMITS, TypeRegistry.getEmptyTypeRegistry(), ExtensionRegistry.getEmptyRegistry());

  private FuzzFrames() {}

  static List<Object> baidu(byte[] input, int pieceBytes) {
    List<Object> seen = new ArrayList<>();
    FrameDecoder.Listener listener =
        new FrameDecoder.Listener() {
          @Override
          public boolean wantsFrame() {
            return true;
          }

          @Override
          public void onFrame(RpcMeta meta, ByteBuf payload, ByteBuf attachment) {
            try {
              seen.add(
                  Frames.unpack(
                      meta,
                      payload,
                      attachment,
                      Sample.getDefaultInstance(),
                      CODECS,
                      LIMITS,
                      bytes -> {}));
            } catch (RpcException refused) {
              seen.add(refused.code());
            }
            payload.release();
            attachment.release();
          }

          @Override
          public void onRefused(RpcMeta meta, RpcException cause) {
            seen.add(cause.text());
          }

          @Override
          public void onCorrupt(String reason) {
            seen.add(reason);
          }
        };
    MemoryBudget budget = new MemoryBudget(LIMITS);
    FrameDecoder decoder = new FrameDecoder(LIMITS, budget, listener);
    feed(input, pieceBytes, budget, piece -> decoder.decode(piece.retain()), decoder::close);
    return seen;
  }

  static List<Object> grpc(byte[] input, int pieceBytes) {
    List<Object> seen = new ArrayList<>();
    MemoryBudget budget = new MemoryBudget(LIMITS);
    GrpcDeframer deframer = new GrpcDeframer(LIMITS, budget);
    Consumer<ByteBuf> decode =
        piece -> {
          for (ByteBuf message; (message = deframer.next(piece)) != null; ) {
            try {
              Compression compression =
                  deframer.wasCompressed() ? Compression.GZIP : Compression.NONE;
              seen.add(
                  GrpcFrames.decode(
                      message,
                      compression,
                      CODECS.binary(),
                      Sample.getDefaultInstance(),
                      LIMITS,
                      budget));
            } finally {
              message.release();
            }
          }
        };
    try {
      feed(input, pieceBytes, budget, decode, deframer::discard);
    } catch (RpcException refused) {
      seen.add(refused.code());
    }
    return seen;
  }

  /** Lends each piece, and checks that all memory has been given back in the end. */
  private static void feed(
      byte[] input, int pieceBytes, MemoryBudget budget, Consumer<ByteBuf> decode, Runnable end) {
    ByteBuf whole = Unpooled.wrappedBuffer(input);
    try {
      while (whole.isReadable()) {
        decode.accept(whole.readSlice(Math.min(pieceBytes, whole.readableBytes())));
      }
    } finally {
      end.run();
      FuzzTarget.check(whole.refCnt() == 1 && budget.used() == 0, "Memory is still held");
    }
  }
}
