package dev.oneport.client.internal.call;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.client.internal.transport.Failure;
import dev.oneport.client.internal.transport.Reply;
import dev.oneport.protocol.RpcException;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A call with one request and one response. */
public final class UnaryCall extends Call {
  /** Above this, decoding would hold up the channel's other calls. */
  private static final int LOOP_DECODE_BYTES = 64 << 10;

  private final CompletableFuture<Message> outcome = new CompletableFuture<>();
  private @Nullable Message response;

  private UnaryCall(Engine engine, Plan plan, CallState state, Message message) {
    super(engine, plan, state, message);
  }

  /**
   * Encodes the request on this thread and starts the call. The loop completes the future, so that
   * whoever waits for it never depends on a free worker.
   *
   * @throws RpcException if the request cannot be sent
   */
  public static CompletableFuture<Message> start(
      Engine engine, Plan plan, CallState state, Message request) {
    UnaryCall call = new UnaryCall(engine, plan, state, request);
    call.start();
    return call.outcome;
  }

  @Override
  boolean onMessage(Attempt attempt, Reply reply) {
    if (!attempt.keep(reply)) {
      onFailed(attempt, Failure.ofBadReply("a unary call got a second message"));
    }
    return true;
  }

  @Override
  void onAnswered(Attempt attempt) {
    log.note(attempt, "answered");
    Reply reply = attempt.takeReply();
    if (reply == null) {
      onFailed(attempt, Failure.ofBadReply("the call ended well but has no message"));
      return;
    }
    boolean quick = !reply.compressed() && reply.bytes().readableBytes() <= LOOP_DECODE_BYTES;
    if (quick || engine.threads.isSaturated()) {
      decode(attempt, reply).run();
    } else {
      engine.threads.execute(() -> engine.loop.execute(decode(attempt, reply)));
    }
  }

  /** Any thread. Returns what the loop is to do with the result. */
  private Runnable decode(Attempt attempt, Reply reply) {
    try {
      Message response = reply.decode(plan.responsePrototype());
      return () -> accept(attempt, response);
    } catch (RpcException e) {
      return () -> onFailed(attempt, new Failure(Failure.Kind.FINAL, e));
    } catch (RuntimeException | Error e) {
      return () -> onFailed(attempt, Failure.ofBadReply(e.toString()));
    }
  }

  private void accept(Attempt attempt, Message decoded) {
    response = decoded;
    succeed(attempt);
  }

  @Override
  void deliver(@Nullable RpcException error, boolean aborted) {
    if (error == null) {
      outcome.complete(requireNonNull(response));
    } else {
      outcome.completeExceptionally(error);
    }
  }
}
