package dev.oneport.client.internal.baidu;

import com.google.protobuf.ByteString;
import dev.oneport.client.internal.transport.Request;
import dev.oneport.protocol.internal.baidu.RpcMeta;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/** The loop fills in the parts of {@code meta} that differ between attempts. */
record BaiduRequest(
    RpcMeta meta, ByteBuf payload, ByteString attachment, @Nullable String credentials)
    implements Request {
  @Override
  public int bytes() {
    return payload.readableBytes() + attachment.size();
  }

  @Override
  public void release() {
    payload.release();
  }
}
