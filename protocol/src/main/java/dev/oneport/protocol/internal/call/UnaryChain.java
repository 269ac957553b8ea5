package dev.oneport.protocol.internal.call;

import com.google.protobuf.Message;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Handler;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The filters and the handler of a unary call. */
final class UnaryChain extends Chain<Message, Message> {
  UnaryChain(ServerCall call, Invocation invocation) {
    super(call, invocation, call.target.options().filters().size());
  }

  @SuppressWarnings("unchecked") // The service's builder has checked the request's type.
  static @Nullable Message handle(Handler.Unary<?> handler, Controller controller, Message request)
      throws Exception {
    return ((Handler.Unary<Message>) handler).handle(controller, request);
  }

  @Override
  CompletionStage<Message> filter(int index, Message request) throws Exception {
    return call.target
        .options()
        .filters()
        .get(index)
        .filter(call, request, passed -> call(index + 1, passed));
  }

  @Override
  @SuppressWarnings("unchecked") // As above.
  CompletionStage<? extends @Nullable Message> handle(Message request) throws Exception {
    Handler handler = call.method().handler();
    if (handler instanceof Handler.Unary<?> unary) {
      return CompletableFuture.<@Nullable Message>completedFuture(handle(unary, call, request));
    }
    return ((Handler.UnaryAsync<Message>) handler).handle(call, request);
  }

  @Override
  Message checked(@Nullable Object result) {
    return call.target.checkedResponse((Message) result);
  }
}
