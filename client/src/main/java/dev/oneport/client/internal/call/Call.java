package dev.oneport.client.internal.call;

import com.google.protobuf.Message;
import dev.oneport.client.internal.cluster.Endpoint;
import dev.oneport.client.internal.transport.Failure;
import dev.oneport.client.internal.transport.Reply;
import dev.oneport.client.internal.transport.Request;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.Refusals;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * One call from its first attempt to its outcome, under one deadline. It is made on the caller's
 * thread and, once started, confined to the loop unless a method says otherwise.
 */
abstract class Call {
  private static final RpcException PARENT_CANCELLED =
      new RpcException(ErrorCode.CANCELLED, "The incoming call that it serves was cancelled");

  final Engine engine;
  final Plan plan;
  final CallState state;
  final Request request;
  final CallLog log;
  long requestBytes;

  private final int heldBytes;
  private final List<Attempt> attempts = new ArrayList<>(1);
  private @Nullable Future<?> deadlineTimer;
  private @Nullable Future<?> backupTimer;
  private @Nullable Runnable leaveParent;
  private boolean admitted;
  private boolean done;

  /** Throws {@link RpcException} if the protocol cannot carry the call. */
  Call(Engine engine, Plan plan, CallState state, @Nullable Message message) {
    this.engine = engine;
    this.plan = plan;
    this.state = state;
    log = new CallLog(engine, plan);
    try {
      request = engine.parts.wire().prepare(plan.head(), checkedSize(message));
    } catch (RpcException e) {
      plan.stats().errors().increment();
      throw log.explain(e, null, List.of(), "");
    }
    heldBytes = request.bytes();
    requestBytes = heldBytes;
  }

  /** Any thread. Some servers close the connection over a large request, and fail other calls. */
  final @Nullable Message checkedSize(@Nullable Message message) {
    Limits limits = engine.parts.limits();
    long bytes = message == null ? 0 : (long) message.getSerializedSize();
    bytes += plan.head().attachment().size();
    if (bytes > limits.get(Limit.MAX_BODY_BYTES)) {
      throw Refusals.tooLarge(limits, bytes);
    }
    return message;
  }

  void onSent(Attempt attempt) {
    log.note(attempt, "sent");
  }

  void onHeaders(Attempt attempt) {}

  /** Takes {@code reply}. Returns false to hold the server back. */
  abstract boolean onMessage(Attempt attempt, Reply reply);

  void onWritable() {}

  /** The attempt has ended well, as far as the protocol can tell. */
  abstract void onAnswered(Attempt attempt);

  /** Returns whether all that was sent can be sent again. */
  boolean isRepeatable() {
    return true;
  }

  /** Hands the outcome to the user. {@code aborted} says that this side gave up. */
  abstract void deliver(@Nullable RpcException error, boolean aborted);

  /** Any thread. */
  final void start() {
    engine.loop.execute(this::begin);
  }

  /** Any thread. */
  final void cancel(RpcException cause) {
    engine.loop.execute(() -> abort(cause));
  }

  final boolean isDone() {
    return done;
  }

  final long nanosLeft() {
    return state.startNanos + plan.timeoutNanos() - System.nanoTime();
  }

  private void begin() {
    RpcException refusal = state.add(this);
    refusal = refusal != null ? refusal : engine.admit(this, heldBytes);
    if (refusal != null) {
      abort(refusal);
      return;
    }
    admitted = true;
    plan.stats().concurrency().increment();
    Controller parent = plan.parent();
    if (isLate() || (parent != null && parent.isCanceled())) {
      giveUp();
      return;
    }
    if (plan.timeoutNanos() != 0) {
      deadlineTimer = after(nanosLeft(), this::timeOut);
    }
    if (parent != null) {
      leaveParent = parent.onCancel(() -> engine.loop.execute(this::giveUp));
    }
    makeFirstAttempt();
  }

  /** Does nothing while the target is being looked up for the first time. */
  final void makeFirstAttempt() {
    if (done || !attempts.isEmpty()) {
      return;
    }
    Endpoint server = engine.cluster.pick(List.of(), plan.hashKey());
    String lookUpFailure = engine.lookUpFailure();
    if (server != null) {
      if (plan.backupNanos() != 0) {
        backupTimer = after(plan.backupNanos(), this::sendBackup);
      }
      attemptOn(server);
    } else if (lookUpFailure != null) {
      abort(new RpcException(ErrorCode.UNAVAILABLE, "No server is known: " + lookUpFailure));
    }
  }

  private void attemptOn(Endpoint server) {
    Attempt attempt = new Attempt(this, attempts.size() + 1, server);
    attempts.add(attempt);
    attempt.connection.start(attempt);
  }

  private void sendBackup() {
    if (attempts.size() > plan.maxRetries() || attempts.stream().noneMatch(Attempt::isRunning)) {
      return;
    }
    Endpoint server = untriedServer();
    if (server != null && !server.isSetAside() && spendBudget(/* backup= */ true)) {
      engine.stats.backups.increment();
      attemptOn(server);
    }
  }

  final void onFailed(Attempt attempt, Failure failure) {
    attempt.failure = failure;
    attempt.cancel();
    log.note(attempt, failure.error().text());
    if (done || attempts.stream().anyMatch(other -> other.failure == null)) {
      return; // A backup, or what it backs up, may still succeed.
    }
    if (isLate() && failure.error().code() == ErrorCode.CANCELLED) {
      timeOut(); // Some servers report a deadline by resetting the stream.
      return;
    }
    Endpoint server = mayRetry(failure) ? serverForRetry(attempt, failure) : null;
    if (server == null) {
      finish(attempt, failure.error(), "", false);
    } else if (isFree(failure, server) || spendBudget(/* backup= */ false)) {
      engine.stats.retries.increment();
      attemptOn(server);
    } else {
      finish(attempt, failure.error(), " (not retried: the retry budget is used up)", false);
    }
  }

  private boolean mayRetry(Failure failure) {
    boolean safe =
        switch (failure.kind()) {
          case UNSENT, DRAINING, REFUSED -> true;
          case BROKEN -> plan.idempotent();
          case FINAL -> false;
        };
    return safe && attempts.size() <= plan.maxRetries() && isRepeatable() && !isLate();
  }

  /**
   * Another server if there is one. Otherwise a new connection to an old address can help, as it
   * may lead to another process; but not after a limiter has spoken or a connection has just
   * failed.
   */
  private @Nullable Endpoint serverForRetry(Attempt failed, Failure failure) {
    Endpoint untried = untriedServer();
    boolean reconnects =
        failure.kind() != Failure.Kind.REFUSED
            && failed.connection.wasReady()
            && !failed.server.uses(failed.connection);
    return untried != null || !reconnects
        ? untried
        : engine.cluster.pick(List.of(), plan.hashKey());
  }

  private @Nullable Endpoint untriedServer() {
    return engine.cluster.pick(
        attempts.stream().map(tried -> tried.server).toList(), plan.hashKey());
  }

  /** Moving a call off a server that is absent or leaving adds no load, however many calls move. */
  private static boolean isFree(Failure failure, Endpoint next) {
    return !next.isSetAside()
        && (failure.kind() == Failure.Kind.UNSENT || failure.kind() == Failure.Kind.DRAINING);
  }

  private boolean spendBudget(boolean backup) {
    boolean granted = engine.parts.budget().trySpend(backup);
    if (!granted) {
      engine.stats.retriesDenied.increment();
    }
    return granted;
  }

  private boolean isLate() {
    return plan.timeoutNanos() != 0 && nanosLeft() <= 0;
  }

  private void timeOut() {
    List<Attempt> silent = attempts.stream().filter(Attempt::isRunning).toList();
    abort(deadlineError());
    silent.forEach(attempt -> attempt.server.onTimeout(attempt.connection));
  }

  /** The parent's deadline is a cancellation to the parent, but a deadline to this call. */
  private void giveUp() {
    Controller parent = plan.parent();
    boolean late = isLate() || (parent != null && Duration.ZERO.equals(parent.timeLeft()));
    abort(late ? deadlineError() : PARENT_CANCELLED);
  }

  private RpcException deadlineError() {
    Attempt last = lastAttempt();
    String when =
        last == null
            ? " before a server was chosen"
            : last.handle == null ? " before it was sent" : "";
    return new RpcException(
        ErrorCode.DEADLINE_EXCEEDED,
        "The deadline of " + Math.round(plan.timeoutNanos() / 1e6) + " ms passed" + when);
  }

  private @Nullable Attempt lastAttempt() {
    Attempt last = null;
    for (Attempt attempt : attempts) {
      last = last == null || attempt.isRunning() || !last.isRunning() ? attempt : last;
    }
    return last;
  }

  /** Ends the call from this side. */
  final void abort(RpcException cause) {
    finish(lastAttempt(), cause, "", true);
  }

  final void succeed(Attempt attempt) {
    finish(attempt, null, "", false);
  }

  private void finish(
      @Nullable Attempt last, @Nullable RpcException reason, String remark, boolean aborted) {
    if (done) {
      return;
    }
    done = true;
    RpcException error = reason == null ? null : log.explain(reason, last, attempts, remark);
    if (last != null) {
      publish(last);
    }
    try {
      cleanUp();
      log.end(error, last, requestBytes);
    } finally {
      deliver(error, aborted);
    }
  }

  /** Shows the controller what the attempt has received so far. */
  final void publish(Attempt attempt) {
    state.setResult(
        new CallState.Result(
            attempt.server.address(),
            attempts.size(),
            attempt.headers,
            attempt.trailers,
            attempt.attachment));
  }

  private void cleanUp() {
    if (deadlineTimer != null) {
      deadlineTimer.cancel(false);
    }
    if (backupTimer != null) {
      backupTimer.cancel(false);
    }
    if (leaveParent != null) {
      leaveParent.run();
    }
    attempts.forEach(Attempt::cancel);
    request.release();
    state.remove(this);
    if (admitted) {
      engine.leave(this, heldBytes);
      plan.stats().concurrency().decrement();
    }
  }

  private Future<?> after(long nanos, Runnable task) {
    return engine.loop.eventLoop().schedule(task, nanos, TimeUnit.NANOSECONDS);
  }
}
