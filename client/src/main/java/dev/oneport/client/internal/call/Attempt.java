package dev.oneport.client.internal.call;

import com.google.protobuf.ByteString;
import dev.oneport.client.internal.cluster.Endpoint;
import dev.oneport.client.internal.transport.Connection;
import dev.oneport.client.internal.transport.Exchange;
import dev.oneport.client.internal.transport.Failure;
import dev.oneport.client.internal.transport.Reply;
import dev.oneport.client.internal.transport.Request;
import dev.oneport.protocol.Metadata;
import org.jspecify.annotations.Nullable;

/** One try of a call on one server, and what it has received. Confined to the loop. */
final class Attempt implements Exchange {
  final int number;
  final Endpoint server;
  final Connection connection;

  @Nullable Handle handle;
  @Nullable Metadata headers;
  @Nullable Metadata trailers;
  @Nullable Failure failure;
  ByteString attachment = ByteString.EMPTY;
  long responseBytes;

  private final Call call;
  private @Nullable Reply reply;
  private boolean ended;

  Attempt(Call call, int number, Endpoint server) {
    this.call = call;
    this.number = number;
    this.server = server;
    connection = server.enter();
  }

  boolean isRunning() {
    return !ended;
  }

  /** Takes the one reply of a unary call. Returns false if there has been one already. */
  boolean keep(Reply received) {
    if (reply != null) {
      received.bytes().release();
      return false;
    }
    reply = received;
    attachment = received.attachment();
    return true;
  }

  /** Gives the reply that was kept. */
  @Nullable Reply takeReply() {
    Reply kept = reply;
    reply = null;
    return kept;
  }

  /** Gives the attempt up if it is running, and releases what it holds. */
  void cancel() {
    if (!ended) {
      ended = true;
      server.leave();
      if (handle == null) {
        connection.withdraw(this);
      } else {
        handle.cancel();
      }
    }
    Reply kept = takeReply();
    if (kept != null) {
      kept.bytes().release();
    }
  }

  @Override
  public Request request() {
    return call.request;
  }

  @Override
  public long nanosLeft() {
    return call.plan.timeoutNanos() == 0 ? 0 : Math.max(call.nanosLeft(), 1);
  }

  @Override
  public void onSent(Handle sent) {
    handle = sent;
    call.onSent(this);
  }

  @Override
  public void onHeaders(Metadata received) {
    headers = received;
    call.onHeaders(this);
  }

  @Override
  public boolean onMessage(Reply received) {
    responseBytes += received.bytes().readableBytes() + received.attachment().size();
    if (ended) {
      received.bytes().release();
      return true;
    }
    return call.onMessage(this, received);
  }

  @Override
  public void onWritable() {
    call.onWritable();
  }

  @Override
  public void onEnd(@Nullable Metadata received, @Nullable Failure outcome) {
    if (ended) {
      return;
    }
    ended = true;
    server.leave();
    trailers = received;
    if (outcome == null) {
      server.onSuccess();
      call.onAnswered(this);
    } else {
      call.onFailed(this, outcome);
    }
  }
}
