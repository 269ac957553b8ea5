package dev.oneport.protocol.wire;

import dev.oneport.protocol.Limits;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelPipeline;

/** An accepted connection, as its {@link Protocol} sees it. Confined to its I/O thread. */
public interface Connection {
  /** Returns the pipeline, in which TLS has already been undone. */
  ChannelPipeline pipeline();

  /** Returns the server's limits. Check a declared size against them before buffering. */
  Limits limits();

  /** Runs a unary call, taking {@code payload} as its request in protobuf's binary form. */
  void dispatch(WireCall call, ByteBuf payload);
}
