package dev.oneport.protocol.internal.call;

import com.google.protobuf.Message;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Handler;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/**
 * A unary handler that may reply and then go on working. Without filters, which have to be returned
 * to first, the reply leaves at once.
 */
public abstract class EarlyReply implements Handler.UnaryAsync<Message> {
  /** Starts the call, and never throws. The controller is usable until {@code reply} completes. */
  protected abstract void start(
      Controller controller, Message request, CompletableFuture<@Nullable Message> reply);

  @Override
  public final CompletionStage<? extends @Nullable Message> handle(
      Controller controller, Message request) {
    CompletableFuture<@Nullable Message> reply = new CompletableFuture<>();
    start(controller, request, reply);
    return reply;
  }
}
