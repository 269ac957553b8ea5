package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.service.ServerMethod;
import dev.oneport.protocol.wire.WireCall;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A call of a user's own protocol. */
final class AdaptedCall extends ServerCall {
  private final WireCall wire;
  private @Nullable ByteBuf payload;

  /** Takes {@code payload}. */
  AdaptedCall(ServerConnection connection, WireCall wire, ByteBuf payload) {
    super(connection);
    this.wire = wire;
    this.payload = payload;
  }

  void dispatch() {
    int size = requireNonNull(payload).readableBytes();
    ServerMethod target;
    try {
      target = server().services().find(wire.service(), wire.method());
      if (size > server().limits().get(Limit.MAX_BODY_BYTES)) {
        throw Refusals.tooLarge(server().limits(), size);
      }
    } catch (RpcException e) {
      reject(e);
      return;
    }
    Duration timeout = wire.timeout();
    if (begin(target, timeout == null ? 0 : Math.max(TimeUnit.NANOSECONDS.convert(timeout), 1))) {
      start(size);
    }
  }

  @Override
  protected Metadata readRequestMetadata() {
    return wire.metadata();
  }

  @Override
  protected Message decodeRequest(Message prototype) {
    try {
      return server().codecs().binary().decode(requireNonNull(payload), prototype);
    } finally {
      cleanUp();
    }
  }

  @Override
  protected void encodeResponse(Message response) {
    payload = server().codecs().binary().encode(response);
    setResponseBytes(payload.readableBytes());
  }

  @Override
  protected void sendResponse() {
    ByteBuf response = requireNonNull(payload);
    payload = null;
    wire.onResponse(response);
  }

  @Override
  protected void sendError(RpcException error) {
    wire.onError(error);
  }

  @Override
  protected void cleanUp() {
    if (payload != null) {
      payload.release();
      payload = null;
    }
  }
}
