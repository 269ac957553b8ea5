package dev.oneport.client.internal.baidu;

import com.google.protobuf.Message;
import dev.oneport.client.internal.transport.CallHead;
import dev.oneport.client.internal.transport.Connection;
import dev.oneport.client.internal.transport.Dialer;
import dev.oneport.client.internal.transport.Request;
import dev.oneport.client.internal.transport.Wire;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.baidu.Frames;
import dev.oneport.protocol.internal.baidu.RpcMeta;
import dev.oneport.protocol.internal.codec.Codecs;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** Encodes baidu_std requests. Immutable. */
public final class BaiduWire implements Wire {
  /** Room in the meta for what is not counted: numbers, tags and lengths. */
  private static final int META_SLACK_BYTES = 96;

  private final Codecs codecs;
  private final Limits limits;

  public BaiduWire(Codecs codecs, Limits limits) {
    this.codecs = codecs;
    this.limits = limits;
  }

  @Override
  public String name() {
    return "baidu_std";
  }

  @Override
  public @Nullable String applicationProtocol() {
    return null;
  }

  @Override
  public Request prepare(CallHead head, @Nullable Message message) {
    if (message == null) {
      throw new RpcException(
          ErrorCode.UNIMPLEMENTED,
          "baidu_std cannot carry a stream; build the channel with protocol(ChannelProtocol.GRPC)");
    }
    RpcMeta meta = new RpcMeta();
    meta.serviceName = head.method().getService().getFullName();
    meta.methodName = head.method().getName();
    meta.logId = head.logId();
    meta.requestId = head.requestId();
    meta.attachmentSize = head.attachment().size();
    if (head.metadata() != null && !head.metadata().isEmpty()) {
      Metadata copy = new Metadata();
      head.metadata().forEach(copy::add);
      meta.userFields = copy;
    }
    if (meta.userFields != null || meta.requestId != null || head.credentials() != null) {
      checkMetaSize(head);
    }
    ByteBuf payload = Frames.pack(message, codecs, head.compression(), head.checksum(), meta);
    return new BaiduRequest(meta, payload, head.attachment(), head.credentials());
  }

  /** A server closes the connection over a meta that is too large, which would fail other calls. */
  private void checkMetaSize(CallHead head) {
    long[] bytes = {META_SLACK_BYTES};
    bytes[0] +=
        size(head.method().getFullName()) + size(head.requestId()) + size(head.credentials());
    if (head.metadata() != null) {
      head.metadata().forEach((name, value) -> bytes[0] += size(name) + size(value) + 12);
    }
    if (bytes[0] > limits.get(Limit.MAX_HEADER_BYTES)) {
      throw new RpcException(
          ErrorCode.TOO_LARGE,
          "The metadata, with the request id and credentials, is above "
              + limits.describe(Limit.MAX_HEADER_BYTES));
    }
  }

  private static long size(@Nullable String text) {
    return text == null ? 0 : ByteBufUtil.utf8Bytes(text);
  }

  @Override
  public Connection newConnection(
      Dialer dialer, InetSocketAddress address, Connection.Owner owner) {
    return new BaiduConnection(dialer, address, owner, name(), codecs, limits);
  }
}
