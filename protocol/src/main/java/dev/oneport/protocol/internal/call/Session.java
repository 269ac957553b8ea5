package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;

/** A wire protocol's side of one connection. Every method runs on the connection's loop. */
public interface Session {
  /** Returns whether nothing is under way, besides the calls that the connection counts itself. */
  default boolean isIdle() {
    return true;
  }

  /** Returns true to be read from while the peer is behind. The session must then pause itself. */
  default boolean readsWhileBehind() {
    return false;
  }

  /** {@link ServerConnection#canTakeMore} has turned true, so bytes held back can be decoded. */
  default void onResume() {}

  /**
   * The server has begun to drain. Returns false to have the connection closed once it is quiet.
   */
  default boolean onDrain() {
    return false;
  }

  /**
   * The peer will send no more. Returns false to have the connection closed after a short grace.
   */
  default boolean onInputClosed() {
    return false;
  }

  /** A timeout has passed, and the connection closes after what this writes. */
  default void onTimeout(Limit limit, RpcException cause) {}

  /** Runs at each tick of the timeout clock, for timeouts of single streams. */
  default void onSweep(long nowMillis) {}
}
