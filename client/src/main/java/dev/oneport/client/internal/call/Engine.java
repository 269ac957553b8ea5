package dev.oneport.client.internal.call;

import dev.oneport.client.internal.cluster.Cluster;
import dev.oneport.client.internal.cluster.Picker;
import dev.oneport.client.internal.naming.Refresher;
import dev.oneport.client.internal.naming.Target;
import dev.oneport.client.internal.transport.Dialer;
import dev.oneport.client.internal.transport.Tls;
import dev.oneport.client.internal.transport.Wire;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.OnwardFailure;
import dev.oneport.protocol.internal.thread.IoLoop;
import java.net.InetSocketAddress;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** What the calls of one channel share, from its start to its close. Thread-safe. */
public final class Engine implements Refresher.Listener {
  /** What a channel is made of. */
  public record Parts(
      String name,
      String targetText,
      Target target,
      Wire wire,
      @Nullable Tls tls,
      Picker picker,
      RetryBudget budget,
      Limits limits,
      long connectMillis) {}

  private static final RpcException CLOSED =
      new RpcException(ErrorCode.CANCELLED, "The channel is closed");

  final Parts parts;
  final ChannelThreads threads;
  final IoLoop loop;
  final Cluster cluster;
  final ChannelStats stats;

  private final Refresher refresher;
  private final long maxCalls;
  private final long maxHeldBytes;
  private final Thread closer;
  private final AtomicBoolean closing = new AtomicBoolean();
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

  // Confined to the loop.
  private final Set<Call> calls = new LinkedHashSet<>();
  private long heldBytes;
  private @Nullable String lookUpFailure;

  private Engine(Parts parts) {
    this.parts = parts;
    maxCalls = parts.limits().get(Limit.MAX_QUEUED_CALLS);
    maxHeldBytes = parts.limits().get(Limit.MAX_BUFFERED_BYTES);
    threads = new ChannelThreads(parts.limits());
    loop = threads.loop;
    Dialer dialer =
        new Dialer(loop, threads.epoll, parts.targetText(), parts.tls(), parts.connectMillis());
    cluster = new Cluster(dialer, parts.wire(), parts.picker());
    stats = new ChannelStats(parts.name(), parts.targetText(), cluster);
    refresher = new Refresher(parts.targetText(), parts.target(), this, threads.prefix + "-naming");
    closer = new Thread(this::shutDown, threads.prefix + "-close");
  }

  /** Starts the threads. No connection is made until there is a call. */
  public static Engine start(Parts parts) {
    Engine engine = new Engine(parts);
    engine.onServers(parts.target().known());
    // An idle connection goes within two sweeps, which is before a server with that limit cuts it.
    long sweepMillis = Math.max(parts.limits().get(Limit.IDLE_TIMEOUT_MILLIS) / 3, 1);
    engine
        .loop
        .eventLoop()
        .scheduleWithFixedDelay(
            engine.cluster::sweep, sweepMillis, sweepMillis, TimeUnit.MILLISECONDS);
    engine.refresher.start();
    return engine;
  }

  public Parts parts() {
    return parts;
  }

  public ChannelStats stats() {
    return stats;
  }

  /** Returns where users' code may block. */
  public Executor workers() {
    return threads;
  }

  /** Returns why no more calls may wait for a worker to run their filters, or null. */
  public @Nullable RpcException checkBacklog() {
    return threads.jobCount() < maxCalls
        ? null
        : OnwardFailure.mark(full("calls", Limit.MAX_QUEUED_CALLS));
  }

  @Override
  public void onServers(List<InetSocketAddress> servers) {
    afterLookUp(() -> cluster.update(servers));
  }

  @Override
  public void onFailure(String reason) {
    afterLookUp(() -> lookUpFailure = reason);
  }

  private void afterLookUp(Runnable change) {
    loop.execute(
        () -> {
          if (!closing.get()) {
            boolean callsWait = cluster.serverCount() == 0;
            change.run();
            if (callsWait) {
              List.copyOf(calls).forEach(Call::makeFirstAttempt);
            }
          }
        });
  }

  /** On the loop: returns why no server is known, or null while the first look-up runs. */
  @Nullable String lookUpFailure() {
    return lookUpFailure;
  }

  /** On the loop: counts the call until {@link #leave}, or returns why it cannot be made. */
  @Nullable RpcException admit(Call call, int bytes) {
    if (closing.get()) {
      return CLOSED;
    }
    if (calls.size() >= maxCalls) {
      return full("calls", Limit.MAX_QUEUED_CALLS);
    }
    if (heldBytes > 0 && heldBytes + bytes > maxHeldBytes) {
      return full("request bytes", Limit.MAX_BUFFERED_BYTES);
    }
    calls.add(call);
    heldBytes += bytes;
    parts.budget().onCall();
    return null;
  }

  private RpcException full(String what, Limit limit) {
    return new RpcException(
        ErrorCode.OVERLOADED,
        "The channel has too many "
            + what
            + " in flight, at "
            + parts.limits().describe(limit)
            + "; wait for replies or raise that setting");
  }

  void leave(Call call, int bytes) {
    calls.remove(call);
    heldBytes -= bytes;
  }

  /** Closes on a thread of its own, so that no caller's interrupt or role can cut it short. */
  public void close() {
    if (closing.compareAndSet(false, true)) {
      closer.start();
    }
    if (!threads.cannotWait()) {
      closed.join();
      try {
        closer.join();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void shutDown() {
    CountDownLatch callsEnded = new CountDownLatch(1);
    loop.execute(
        () -> {
          List.copyOf(calls).forEach(call -> call.abort(CLOSED));
          cluster.close();
          loop.atRoundEnd(callsEnded::countDown);
        });
    try {
      callsEnded.await(ChannelThreads.EXIT_MILLIS, TimeUnit.MILLISECONDS);
      threads.close();
      refresher.close(ChannelThreads.EXIT_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      stats.close();
      closed.complete(true);
    }
  }
}
