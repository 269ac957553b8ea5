package dev.oneport.server.internal;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.channel.Channel;
import io.netty.channel.ChannelConfig;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Stands on a listening socket, ahead of Netty's acceptor. It turns away connections over the
 * limit, and rests when the system will give no more. Confined to the listener's loop.
 */
final class Doorman extends ChannelInboundHandlerAdapter {
  private static final ThrottledLog LOG = new ThrottledLog(Doorman.class, 1);
  private static final long REST_MILLIS = 100;

  private final Limits limits;
  private final AtomicInteger open;

  /** Listeners that share {@code open} share the limit. */
  Doorman(Limits limits, AtomicInteger open) {
    this.limits = limits;
    this.open = open;
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object accepted) {
    if (open.incrementAndGet() <= limits.get(Limit.MAX_CONNECTIONS)) {
      ctx.fireChannelRead(accepted);
      return;
    }
    open.decrementAndGet();
    ((Channel) accepted).unsafe().closeForcibly(); // It has no loop yet to be closed on.
    LOG.warn(
        "Refusing connections above {}; raise that setting, and the process's limit on open files"
            + " with it",
        limits.describe(Limit.MAX_CONNECTIONS));
  }

  /** Frees the connection's place once it has closed. On the connection's loop. */
  void watch(Channel admitted) {
    admitted.closeFuture().addListener(closed -> open.decrementAndGet());
  }

  /** The connection stays in the backlog, so trying again at once would spin. */
  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    ChannelConfig config = ctx.channel().config();
    if (config.isAutoRead()) {
      config.setAutoRead(false);
      ctx.executor().schedule(() -> config.setAutoRead(true), REST_MILLIS, TimeUnit.MILLISECONDS);
    }
    LOG.warn("Cannot accept connections, which wait meanwhile: {}", cause.getMessage());
  }
}
