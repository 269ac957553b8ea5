package dev.oneport.protocol.internal.call;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.thread.IoLoop;
import dev.oneport.protocol.internal.thread.Job;
import dev.oneport.protocol.internal.thread.Pace;
import java.lang.ref.Cleaner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * The part of a call on the handler's thread: authenticate, decode, run the filters and the
 * handler, encode. As an executor, it runs the call's later steps where its handler may run.
 */
final class Invocation implements Job, Executor {
  /** Up to here, decoding costs less than releasing the bytes on another thread would. */
  private static final int LOOP_DECODE_BYTES = 2048;

  /** Above this, decoding would hold up the loop's other connections. */
  private static final int WORKER_DECODE_BYTES = 256 << 10;

  private static final AtomicIntegerFieldUpdater<Invocation> PARTS =
      AtomicIntegerFieldUpdater.newUpdater(Invocation.class, "parts");

  private static final AtomicIntegerFieldUpdater<Invocation> THREADS =
      AtomicIntegerFieldUpdater.newUpdater(Invocation.class, "threads");

  private final ServerCall call;
  private final IoLoop loop;
  private @Nullable Message request;
  private @Nullable RpcException error;
  private boolean replyCounted;

  /** Dropped once the call is answered, after which only unfinished stages keep it alive. */
  private @Nullable Chain<?, ?> chain;

  private Cleaner.@Nullable Cleanable orphanWatch;

  /** One for the chain, and one for each call of a filter's next that has not ended. */
  private volatile int parts = 1;

  /** How many threads are in the call's filters or its handler, having come by way of the chain. */
  private volatile int threads;

  /** Set when a filter has answered while steps inside it go on. */
  private volatile boolean outlived;

  /** Set when only a stage is outstanding, or the result has come. */
  private volatile boolean threadReturned;

  Invocation(ServerCall call) {
    this.call = call;
    loop = call.connection().loop();
  }

  /** Returns an invocation that only authenticates, and then fails. */
  static Invocation ofRefusal(ServerCall call, RpcException error) {
    Invocation refusal = new Invocation(call);
    refusal.error = error;
    return refusal;
  }

  static boolean needsAuthentication(ServerCall call) {
    return call.server().authenticator() != null && call.identity == null && !isOpenToAll(call);
  }

  /** The server's own methods on the internal port. baidu_std checks whole connections. */
  private static boolean isOpenToAll(ServerCall call) {
    return call.connection().isInternal()
        && call.target.isBuiltin()
        && !call.protocol().equals("baidu_std");
  }

  /** On the loop. */
  void launch() {
    boolean unchecked = needsAuthentication(call);
    boolean plain = call.requestCompression() == Compression.NONE;
    if (call.target.runsOnLoop()) {
      boolean slowCheck = unchecked && requireNonNull(call.server().authenticator()).mayBlock();
      if (!slowCheck
          && (call.target.isStreaming() || (plain && call.requestBytes() <= WORKER_DECODE_BYTES))) {
        run();
        return;
      }
    }
    try {
      if (!unchecked
          && plain
          && call.requestBytes() <= LOOP_DECODE_BYTES
          && call.mayDecodeOnLoop()) {
        prepare();
      }
      handOver();
    } catch (Throwable e) {
      finish(call.toFailure(e));
    }
  }

  private void handOver() {
    Executor executor = call.target.executor();
    if (executor != null) {
      try {
        executor.execute(this);
      } catch (RejectedExecutionException e) {
        throw Refusals.EXECUTOR_FULL;
      }
    } else if (loop.queuedJobs() >= call.server().maxQueuedCalls) {
      throw Refusals.busy(
          call.server().limits(), "Too many calls wait for a worker", Limit.MAX_QUEUED_CALLS);
    } else {
      loop.submit(this);
    }
  }

  @Override
  public Pace pace() {
    return call.target.pace();
  }

  @Override
  public void run() {
    try {
      checkWanted();
      prepare();
    } catch (Throwable e) {
      finish(call.toFailure(e));
      return;
    }
    if (call.target.runsOnLoop() && !loop.inLoop()) {
      loop.post(this);
      return;
    }
    ServerCall outer = CurrentCall.swap(call);
    try {
      call.annotate("Entering the handler");
      invoke();
    } finally {
      CurrentCall.swap(outer);
    }
  }

  /** A call that was cancelled, or whose deadline passed while it waited, never runs. */
  private void checkWanted() {
    if (call.isCanceled()) {
      RpcException cause = call.cancellation();
      throw cause != null ? cause : Refusals.DEADLINE;
    }
    if (call.connection().isOvercrowded()) { // Earlier calls' replies have piled up meanwhile.
      throw Refusals.overcrowded(call.server().limits());
    }
  }

  /** Does what is still undone of authenticating and decoding. */
  private void prepare() throws Exception {
    if (needsAuthentication(call)) {
      Authentication.check(call);
    }
    if (error != null) {
      throw error;
    }
    if (call.target.isStreaming()) {
      call.prepareStream();
    } else if (request == null) {
      request = call.decodeRequest(call.method().requestPrototype());
    }
  }

  private void invoke() {
    CallStream stream = call.stream();
    Handler handler = call.method().handler();
    Message decoded = request;
    request = null; // A long call need not keep it alive.
    boolean unfiltered = call.target.options().filters().isEmpty();
    if (stream != null) {
      start(new StreamChain(call, this), stream).whenComplete((done, e) -> complete(null, e));
    } else if (handler instanceof Handler.Unary<?> unary && unfiltered) {
      invokePlainly(unary, requireNonNull(decoded));
      return;
    } else if (handler instanceof EarlyReply early && unfiltered) {
      CompletableFuture<@Nullable Message> reply = new CompletableFuture<>();
      reply.whenComplete(this::complete);
      early.start(call, requireNonNull(decoded), reply);
    } else {
      start(new UnaryChain(call, this), requireNonNull(decoded)).whenComplete(this::complete);
    }
    if (!threadReturned) {
      threadReturned = true;
      if (call.cancellation() != null) {
        loop.post(call::leaveIfDone);
      }
    }
  }

  private <I, O extends @Nullable Object> CompletionStage<O> start(Chain<I, O> created, I input) {
    chain = created;
    return created.call(0, input, null);
  }

  /** The common case, which needs no stage. */
  private void invokePlainly(Handler.Unary<?> handler, Message decoded) {
    Message response = null;
    Throwable thrown = null;
    try {
      response = UnaryChain.handle(handler, call, decoded);
    } catch (Throwable e) {
      thrown = e;
    }
    complete(response, thrown);
  }

  /** On whichever thread ended the chain. */
  private void complete(@Nullable Message response, @Nullable Throwable thrown) {
    call.annotate("Left the handler");
    RpcException failure = call.takeFailure(thrown);
    if (failure != null) {
      failure = OnwardFailure.asSeenByCaller(failure);
    }
    if (call.cancellation() == null) {
      failure = encode(response, failure);
    }
    finish(failure);
  }

  /** Returns the failure to send, which may be that of encoding. */
  private @Nullable RpcException encode(
      @Nullable Message response, @Nullable RpcException failure) {
    try {
      if (failure == null && !call.target.isStreaming()) {
        call.dropReplyIfOvercrowded();
        call.encodeResponse(call.target.checkedResponse(response));
        countReply(1); // Workers can make replies faster than the loop takes them.
      } else {
        call.encodeEnd(failure);
      }
      return failure;
    } catch (Throwable e) {
      return call.toFailure(e);
    }
  }

  /** Brings the outcome to the loop. Null stands for success. */
  private void finish(@Nullable RpcException outcome) {
    error = outcome;
    threadReturned = true;
    if (loop.inLoop() && isCurrent() && !call.target.isStreaming()) {
      deliver(); // A stream's result must queue behind its head.
    } else {
      loop.post(this::deliver);
    }
  }

  private void countReply(int sign) {
    if (call.responseBytes() > BatchWriter.MAX_COPIED_BYTES) {
      call.connection().countHeldOutput(sign * call.responseBytes());
      replyCounted = sign > 0;
    }
  }

  private void deliver() {
    if (replyCounted) {
      countReply(-1);
    }
    call.onResult(error);
    if (PARTS.decrementAndGet(this) == 0) {
      end();
    } else {
      outlived = true;
      call.leaveIfDone();
    }
  }

  private void end() {
    call.onInvocationEnded();
    if (orphanWatch != null) {
      orphanWatch.clean();
    }
  }

  /**
   * On the loop, once the call is answered and only a stage is outstanding. Code often drops the
   * stage of a cancelled call, so its buffers are also released when nothing can complete it.
   */
  void releaseIfOrphaned() {
    if (chain != null && orphanWatch == null) {
      orphanWatch = Orphans.CLEANER.register(chain, () -> loop.post(call::onInvocationEnded));
      chain = null;
    }
  }

  /** Keeps the attachments for a step that is about to start. False if the call has ended. */
  boolean retain() {
    return PARTS.getAndUpdate(this, count -> count == 0 ? 0 : count + 1) != 0;
  }

  void release() {
    if (PARTS.decrementAndGet(this) == 0) {
      loop.post(this::end);
    }
  }

  /** Keeps the call's place under the concurrency limits until {@link #vacateThread}. */
  void occupyThread() {
    THREADS.incrementAndGet(this);
  }

  void vacateThread() {
    if (THREADS.decrementAndGet(this) == 0 && (outlived || call.cancellation() != null)) {
      loop.post(call::leaveIfDone);
    }
  }

  boolean isHandlerOutstanding() {
    return parts > 1;
  }

  boolean holdsThread() {
    return !threadReturned || threads > 0;
  }

  /** Runs a step of the chain here if this thread is the call's, and otherwise moves it there. */
  void onOwnThread(Runnable step, @Nullable Standby standby) {
    if (isCurrent()) {
      step.run();
    } else if (standby == null || !standby.offer(new Step(step))) {
      execute(step);
    }
  }

  @Override
  public void execute(Runnable step) {
    Executor executor = call.target.runsOnLoop() ? loop : call.target.executor();
    Step job = new Step(step);
    if (executor == null) {
      loop.submit(job);
    } else {
      executor.execute(job);
    }
  }

  /** As {@link #execute}, for a handler's own code. */
  void executeHandler(Runnable task) {
    execute(
        () -> {
          occupyThread();
          try {
            task.run();
          } finally {
            vacateThread();
          }
        });
  }

  private boolean isCurrent() {
    return CurrentCall.get() == call;
  }

  /** Its thread starts only when the first stage is left outstanding. */
  private static final class Orphans {
    static final Cleaner CLEANER = Cleaner.create();
  }

  private final class Step implements Job {
    private final Runnable step;

    Step(Runnable step) {
      this.step = step;
    }

    @Override
    public Pace pace() {
      return call.target.pace();
    }

    @Override
    public void run() {
      ServerCall outer = CurrentCall.swap(call);
      try {
        step.run();
      } finally {
        CurrentCall.swap(outer);
      }
    }
  }
}
