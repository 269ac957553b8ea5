package dev.oneport.protocol;

import com.google.protobuf.ByteString;
import java.net.SocketAddress;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * Decides who may call, on every protocol and page. HTTP and gRPC are checked on each request, and
 * baidu_std on a connection's first. It is called on many threads at once.
 */
@FunctionalInterface
public interface Authenticator {
  /**
   * Returns the caller's {@linkplain Controller#identity identity}. To refuse, return null or throw
   * an {@link RpcException}, whose text the peer then gets.
   */
  @Nullable Object authenticate(Credentials credentials) throws Exception;

  /** Returns whether the check needs a worker thread. Return false to keep it on I/O threads. */
  default boolean mayBlock() {
    return true;
  }

  /** What a caller presented. It is lent until {@link #authenticate} returns. */
  interface Credentials {
    /** Returns the Authorization header or baidu_std's authentication data; empty if absent. */
    ByteString data();

    /** Returns the request's headers, metadata or user fields. */
    Metadata metadata();

    /** As {@link Controller#protocol}. */
    String protocol();

    /** As {@link Controller#remoteAddress}. */
    SocketAddress remoteAddress();

    /** As {@link Controller#sslSession}. */
    @Nullable SSLSession sslSession();
  }
}
