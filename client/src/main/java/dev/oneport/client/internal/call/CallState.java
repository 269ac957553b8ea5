package dev.oneport.client.internal.call;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a controller and the loop share: cancellation goes in, and results come out. A filter may
 * make several {@link Call}s with one state, and the last to end leaves its results. Thread-safe.
 */
public final class CallState {
  /** The last attempt's. */
  public record Result(
      @Nullable InetSocketAddress server,
      int attempts,
      @Nullable Metadata headers,
      @Nullable Metadata trailers,
      ByteString attachment) {
    /** Before any attempt. */
    public static final Result NONE = new Result(null, 0, null, null, ByteString.EMPTY);
  }

  final long startNanos = System.nanoTime();

  private volatile Result result = Result.NONE;

  // Guarded by this.
  private final List<Call> calls = new ArrayList<>(1);
  private @Nullable RpcException cancellation;
  private @Nullable RpcException failure;
  private boolean over;
  private long endNanos;

  public long startNanos() {
    return startNanos;
  }

  public Result result() {
    return result;
  }

  void setResult(Result latest) {
    result = latest;
  }

  /** Aborts the calls of now and of later. */
  public void cancel(RpcException cause) {
    List<Call> running;
    synchronized (this) {
      cancellation = cancellation == null ? cause : cancellation;
      running = List.copyOf(calls);
    }
    running.forEach(call -> call.cancel(cause));
  }

  /** Returns the cancellation if there has been one, and otherwise passes it on when it comes. */
  synchronized @Nullable RpcException add(Call call) {
    calls.add(call);
    return cancellation;
  }

  synchronized void remove(Call call) {
    calls.remove(call);
  }

  /** Notes the outcome that the user gets. The first failure stands. */
  public synchronized void end(@Nullable RpcException outcome) {
    failure = failure == null ? outcome : failure;
    if (!over) {
      over = true;
      endNanos = System.nanoTime();
    }
  }

  public synchronized boolean isOver() {
    return over;
  }

  public synchronized @Nullable RpcException failure() {
    return failure;
  }

  /** Returns how long the call took, or has taken so far. */
  public synchronized long latencyNanos() {
    return (over ? endNanos : System.nanoTime()) - startNanos;
  }
}
