package dev.oneport.client.internal.transport;

import com.google.protobuf.Message;
import dev.oneport.protocol.RpcException;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/** A protocol, as a channel speaks it. Thread-safe. */
public interface Wire {
  /** Returns {@code baidu_std} or {@code grpc}. */
  String name();

  /** Returns the protocol that TLS has to agree on, or null. */
  @Nullable String applicationProtocol();

  /**
   * Gives the request encoded, on the caller's thread. A stream has no {@code message}.
   *
   * @throws RpcException if the protocol cannot carry it
   */
  Request prepare(CallHead head, @Nullable Message message);

  /** Returns a connection that has not been opened. */
  Connection newConnection(Dialer dialer, InetSocketAddress address, Connection.Owner owner);
}
