package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import org.jspecify.annotations.Nullable;

/** Tells when a peer has kept one connection waiting for too long. Confined to its loop. */
public final class Timeouts {
  private final Connections clock;
  private @Nullable Limit awaited = Limit.FIRST_BYTE_TIMEOUT_MILLIS;
  private long awaitedSince;
  private long busyAt;
  private long sendProgress;
  private long sentAt;

  Timeouts(Connections clock) {
    this.clock = clock;
    awaitedSince = clock.nowMillis;
    busyAt = clock.nowMillis;
    sentAt = clock.nowMillis;
  }

  /** The peer has begun a head. Its time runs from the first such call, however it trickles. */
  public void awaitHead() {
    if (awaited != Limit.HEAD_TIMEOUT_MILLIS) {
      awaited = Limit.HEAD_TIMEOUT_MILLIS;
      awaitedSince = clock.nowMillis;
    }
  }

  /** The peer has finished a preamble, such as a TLS handshake, and has yet to send a request. */
  public void awaitFirstByte() {
    awaited = Limit.FIRST_BYTE_TIMEOUT_MILLIS;
    awaitedSince = clock.nowMillis;
  }

  /** The peer owes more of a body. Each read starts its time afresh. */
  public void awaitBody() {
    awaited = Limit.STALL_TIMEOUT_MILLIS;
    awaitedSince = clock.nowMillis;
  }

  /** The peer has finished what it began. */
  public void awaitNothing() {
    awaited = null;
  }

  /** Returns the coarse time that {@link Session#onSweep} is given. */
  public long nowMillis() {
    return clock.nowMillis;
  }

  /** Returns whether all of a limit's time has surely passed since that coarse time. */
  public boolean hasPassed(Limit limit, long sinceMillis) {
    return clock.nowMillis - sinceMillis >= clock.server.limits().get(limit) + clock.tickMillis;
  }

  /** Returns the error that says which timeout has passed. */
  public RpcException error(Limit limit) {
    String fault =
        switch (limit) {
          case FIRST_BYTE_TIMEOUT_MILLIS -> "The connection stayed silent";
          case HEAD_TIMEOUT_MILLIS -> "The request's head stayed unfinished";
          case IDLE_TIMEOUT_MILLIS -> "The connection had no call";
          default -> "The peer stopped sending or reading";
        };
    return new RpcException(
            ErrorCode.DEADLINE_EXCEEDED, fault + " for " + clock.server.limits().describe(limit))
        .withHttpStatus(408);
  }

  void onRead() {
    if (awaited == Limit.STALL_TIMEOUT_MILLIS) {
      awaitedSince = clock.nowMillis;
    }
  }

  void onCall() {
    busyAt = clock.nowMillis;
  }

  /** Returns whether output has waited too long. {@code progress} is 0 when none waits. */
  boolean isReaderStalled(long progress) {
    if (progress == 0 || sendProgress == 0 || progress > sendProgress) {
      sentAt = clock.nowMillis;
    }
    sendProgress = progress;
    return hasPassed(Limit.STALL_TIMEOUT_MILLIS, sentAt);
  }

  /**
   * Returns the timeout that has passed, if any. Time in which we do not read is not the peer's.
   */
  @Nullable Limit passed(boolean reading, boolean idle) {
    if (!reading) {
      awaitedSince = clock.nowMillis;
    }
    if (!idle) {
      busyAt = clock.nowMillis;
    }
    if (awaited != null) {
      return hasPassed(awaited, awaitedSince) ? awaited : null;
    }
    return hasPassed(Limit.IDLE_TIMEOUT_MILLIS, busyAt) ? Limit.IDLE_TIMEOUT_MILLIS : null;
  }
}
