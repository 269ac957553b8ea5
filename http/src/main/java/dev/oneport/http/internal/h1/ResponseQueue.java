package dev.oneport.http.internal.h1;

import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerConnection;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A connection's unanswered requests, which take turns to write in the order that they came.
 * Confined to the loop.
 */
final class ResponseQueue {
  /** The reading side. */
  interface Listener {
    /** A request has been answered, or some of a body has been taken. */
    void onRoom();

    /** The last response has been written. */
    void onLastResponse();
  }

  /** No further request is begun while heads and early responses take this much. */
  private static final long MAX_QUEUED_BYTES = 256 << 10;

  private final ServerConnection connection;
  private final Listener listener;
  private final ResponseWriter writer;
  private final int maxSize;
  private final ArrayDeque<Http1Exchange> exchanges = new ArrayDeque<>(2);
  private long queuedBytes;

  ResponseQueue(ServerConnection connection, Listener listener) {
    this.connection = connection;
    this.listener = listener;
    writer = new ResponseWriter(connection.writer());
    maxSize = (int) connection.limits().get(Limit.MAX_CALLS_PER_CONNECTION);
  }

  ResponseWriter writer() {
    return writer;
  }

  int size() {
    return exchanges.size();
  }

  boolean isFull() {
    return exchanges.size() >= maxSize || queuedBytes >= MAX_QUEUED_BYTES;
  }

  /** Returns the exchange whose turn it is, or null. */
  @Nullable Http1Exchange first() {
    return exchanges.peekFirst();
  }

  /** Returns a copy, so that exchanges may end while it is walked. */
  List<Http1Exchange> snapshot() {
    return List.copyOf(exchanges);
  }

  Http1Exchange add(RequestHead request) {
    Http1Exchange exchange = new Http1Exchange(connection, this, request);
    exchanges.addLast(exchange);
    queuedBytes += request.bytes();
    if (exchanges.size() == 1) {
      exchange.takeTurn();
    }
    return exchange;
  }

  /** Counts response bytes that have begun, or ceased, to wait for their turn. */
  void countHeld(long change) {
    queuedBytes += change;
    connection.countHeldOutput(change);
  }

  void onRoom() {
    listener.onRoom();
  }

  /** The first response has been written. Writes those that were ready behind it. */
  void advance() {
    Http1Exchange next;
    do {
      Http1Exchange done = exchanges.removeFirst();
      queuedBytes -= done.headBytes();
      if (!done.keepsAlive()) {
        listener.onLastResponse();
        return;
      }
      next = exchanges.peekFirst();
    } while (next != null && next.takeTurn());
    listener.onRoom();
    if (next != null) {
      next.announceWritable();
    }
  }

  /** Gives up on all that is unanswered. */
  void close(RpcException cause) {
    List<Http1Exchange> abandoned = snapshot();
    exchanges.clear();
    abandoned.forEach(exchange -> exchange.onClosed(cause));
  }
}
