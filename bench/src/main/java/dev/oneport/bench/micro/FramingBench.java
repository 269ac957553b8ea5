package dev.oneport.bench.micro;

import dev.oneport.bench.load.BaiduStdMeta;
import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.baidu.FrameDecoder;
import dev.oneport.protocol.internal.baidu.Frames;
import dev.oneport.protocol.internal.baidu.RpcMeta;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Setup;

/**
 * Cutting one read into baidu_std requests and framing a reply to each, per frame. The baseline is
 * the bare Netty server's code, which reads only the correlation id and checks no limit.
 */
public class FramingBench extends MicroBench {
  private static final int FRAMES = 32;

  private final ByteBuf in = ByteBufAllocator.DEFAULT.directBuffer();
  private final ByteBuf out = ByteBufAllocator.DEFAULT.directBuffer();
  private final FrameDecoder decoder =
      new FrameDecoder(Limits.DEFAULT, new MemoryBudget(Limits.DEFAULT), new Replier());

  /** Makes the requests, and checks that both sides answer all of them. */
  @Setup
  public void setUp() throws IOException {
    byte[] payload = EchoRequest.newBuilder().setMessage("hello world").build().toByteArray();
    for (int i = 0; i < FRAMES; i++) {
      RpcMeta meta = new RpcMeta();
      meta.serviceName = "example.EchoService";
      meta.methodName = "Echo";
      meta.correlationId = (1L << 32) + i;
      Frames.writeHead(in, meta, payload.length);
      in.writeBytes(payload);
    }
    checkReplies(oneport());
    checkReplies(bare());
  }

  @Benchmark
  @OperationsPerInvocation(FRAMES)
  public ByteBuf oneport() {
    out.clear();
    decoder.decode(in.readerIndex(0).retain());
    return out;
  }

  @Benchmark
  @OperationsPerInvocation(FRAMES)
  public ByteBuf bare() throws IOException {
    out.clear();
    for (in.readerIndex(0); in.isReadable(); ) {
      long id = BaiduStdMeta.correlationId(in);
      int payloadBytes = BaiduStdMeta.skipHead(in);
      BaiduStdMeta.writeReplyHead(out, id, payloadBytes);
      out.writeBytes(in, payloadBytes);
    }
    return out;
  }

  private static void checkReplies(ByteBuf replies) throws IOException {
    for (int i = 0; i < FRAMES; i++) {
      if (BaiduStdMeta.correlationId(replies) != (1L << 32) + i) {
        throw new IllegalStateException("Reply " + i + " has the wrong id");
      }
      replies.skipBytes(BaiduStdMeta.skipHead(replies));
    }
  }

  private final class Replier implements FrameDecoder.Listener {
    @Override
    public boolean wantsFrame() {
      return true;
    }

    @Override
    public void onFrame(RpcMeta request, ByteBuf payload, ByteBuf attachment) {
      RpcMeta reply = new RpcMeta();
      reply.correlationId = request.correlationId;
      Frames.writeHead(out, reply, payload.readableBytes());
      out.writeBytes(payload);
      payload.release();
      attachment.release();
    }

    @Override
    public void onRefused(RpcMeta meta, RpcException cause) {
      throw cause;
    }

    @Override
    public void onCorrupt(String reason) {
      throw new IllegalStateException(reason);
    }
  }
}
