package dev.oneport.protocol.wire;

import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import io.netty.buffer.ByteBuf;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One request of a custom {@link Protocol}. It is answered exactly once, on its I/O thread. */
public interface WireCall {
  /** Returns the service's short or full name. */
  String service();

  /** Returns the method's name. */
  String method();

  /** Returns the request's metadata; an authenticator reads {@code authorization} from it. */
  default Metadata metadata() {
    return new Metadata();
  }

  /** Returns how long the caller will wait, or null if it did not say. */
  default @Nullable Duration timeout() {
    return null;
  }

  /** Takes the response in protobuf's binary form, and writes it. The server flushes. */
  void onResponse(ByteBuf payload);

  /** Writes the failure. The server flushes. */
  void onError(RpcException error);
}
