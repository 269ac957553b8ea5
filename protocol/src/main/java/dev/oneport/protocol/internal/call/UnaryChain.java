package dev.oneport.protocol.internal.call;

import com.google.protobuf.Message;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.protocol.internal.thread.IoThread;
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
  CompletionStage<Message> filter(int index, Message request, @Nullable Standby standby)
      throws Exception {
    ServerFilter filter = call.target.options().filters().get(index);
    // One that blocks may be holding the standby thread while it waits for the rest.
    return filter.filter(call, request, new Rest(index + 1, filter.mayBlock() ? null : standby));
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

  private final class Rest implements ServerFilter.Next {
    private final int index;
    private final @Nullable Standby standby;

    Rest(int index, @Nullable Standby standby) {
      this.index = index;
      this.standby = standby;
    }

    @Override
    public CompletionStage<Message> call(Message request) {
      return UnaryChain.this.call(index, request, standby);
    }

    @Override
    public Message callAndWait(Message request) {
      IoThread.refuseToBlock();
      Standby own = new Standby();
      return own.await(UnaryChain.this.call(index, request, own), call);
    }
  }
}
