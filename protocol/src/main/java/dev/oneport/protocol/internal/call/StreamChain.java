package dev.oneport.protocol.internal.call;

import com.google.protobuf.Message;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.MessageWriter;
import dev.oneport.protocol.RpcException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The filters and the handler of a streaming call. */
@SuppressWarnings("unchecked") // The service's builder has checked each handler's request type.
final class StreamChain extends Chain<MessageStream<Message, Message>, @Nullable Void> {
  private static final CompletionStage<@Nullable Void> DONE =
      CompletableFuture.<@Nullable Void>completedFuture(null);

  StreamChain(ServerCall call, Invocation invocation) {
    super(call, invocation, call.target.options().streamFilters().size());
  }

  @Override
  CompletionStage<Void> filter(
      int index, MessageStream<Message, Message> stream, @Nullable Standby standby)
      throws Exception {
    return call.target
        .options()
        .streamFilters()
        .get(index)
        .filter(call, stream, passed -> call(index + 1, passed, standby));
  }

  @Override
  CompletionStage<? extends @Nullable Object> handle(MessageStream<Message, Message> stream)
      throws Exception {
    Handler handler = call.method().handler();
    if (handler instanceof Handler.StreamingAsync<?>) {
      return ((Handler.StreamingAsync<Message>) handler).handle(call, stream);
    }
    if (handler instanceof Handler.ServerStreaming<?>) {
      // No thread waits for a request that is slow to come.
      return stream
          .readAsync()
          .thenAccept(
              request -> serve((Handler.ServerStreaming<Message>) handler, request, stream));
    }
    if (handler instanceof Handler.ClientStreaming<?>) {
      Message response = ((Handler.ClientStreaming<Message>) handler).handle(call, stream);
      if (!call.failed()) {
        stream.write(call.target.checkedResponse(response));
      }
    } else {
      ((Handler.BidiStreaming<Message>) handler).handle(call, stream);
    }
    return DONE;
  }

  private void serve(
      Handler.ServerStreaming<Message> handler,
      @Nullable Message request,
      MessageWriter<Message> responses) {
    if (request == null) {
      throw new RpcException(
          ErrorCode.BAD_REQUEST, call.target + " needs a request message, and none came");
    }
    invocation.occupyThread();
    try {
      handler.handle(call, request, responses);
    } catch (Exception e) {
      throw new CompletionException(e);
    } finally {
      invocation.vacateThread();
    }
  }

  @Override
  @Nullable Void checked(@Nullable Object result) {
    return null;
  }
}
