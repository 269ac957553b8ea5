package dev.oneport.protocol.internal.baidu;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.wire.Connection;
import dev.oneport.protocol.wire.Protocol;
import io.netty.buffer.ByteBuf;

/** baidu_std on the shared port. */
public final class BaiduProtocol implements Protocol {
  private static final byte[] MAGIC = "PRPC".getBytes(US_ASCII);

  @Override
  public String name() {
    return "baidu_std";
  }

  @Override
  public Sniff sniff(ByteBuf head) {
    return Sniff.ofPrefix(head, MAGIC);
  }

  @Override
  public void install(Connection connection) {
    ServerConnection own = (ServerConnection) connection;
    BaiduSession session = new BaiduSession(own);
    own.setSession(session, false);
    own.pipeline().addLast(session);
  }
}
