package dev.oneport.bench.load;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A client whose replies are a head that gives the body's size, and then that body. */
abstract class SizedReplyClient extends Client {
  private @Nullable Call reading;

  SizedReplyClient(Channel channel, Listener listener) {
    super(channel, listener);
  }

  /**
   * Borrows {@code in}. Consumes a whole head that announces the right size and returns its call,
   * or consumes nothing and returns null.
   */
  abstract @Nullable Call readHead(ByteBuf in) throws IOException;

  @Override
  protected final void decode(ChannelHandlerContext ctx, ByteBuf in, List<Object> unused)
      throws IOException {
    Call call = reading != null ? reading : readHead(in);
    if (call != null) {
      call.match(in, Math.min(in.readableBytes(), call.missingBytes()));
      reading = call.missingBytes() > 0 ? call : null;
      if (reading == null) {
        complete(call);
      }
    }
  }
}
