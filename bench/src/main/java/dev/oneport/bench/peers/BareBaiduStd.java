package dev.oneport.bench.peers;

import dev.oneport.bench.load.BaiduStdMeta;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.io.IOException;
import java.util.List;

/** Answers each baidu_std frame with its own payload, flushing once per round of reads. */
@SuppressWarnings("FutureReturnValueIgnored") // Void promises report to the pipeline.
final class BareBaiduStd extends ByteToMessageDecoder {
  private static final int COPIED_BYTES = 1024;

  @Override
  protected void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> unused)
      throws IOException {
    if (!hasFrame(in)) {
      return;
    }
    ByteBuf out = ctx.alloc().directBuffer(4096);
    while (hasFrame(in)) {
      long id = BaiduStdMeta.correlationId(in);
      int payloadBytes = BaiduStdMeta.skipHead(in);
      BaiduStdMeta.writeReplyHead(out, id, payloadBytes);

      if (payloadBytes > COPIED_BYTES) {
        ctx.write(out, ctx.voidPromise());
        ctx.write(in.readRetainedSlice(payloadBytes), ctx.voidPromise());
        return;
      }
      out.writeBytes(in, payloadBytes);
    }
    ctx.write(out, ctx.voidPromise());
  }

  private static boolean hasFrame(ByteBuf in) {
    int bodyBytes = in.readableBytes() - BaiduStdMeta.HEADER_BYTES;
    return bodyBytes >= 0 && bodyBytes >= in.getInt(in.readerIndex() + 4);
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext ctx) throws Exception {
    super.channelReadComplete(ctx);
    ctx.flush();
  }
}
