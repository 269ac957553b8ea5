package dev.oneport.client;

import com.google.protobuf.Message;
import dev.oneport.client.internal.call.StreamCall;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.thread.IoThread;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The innermost stream, below the filters. */
final class OpenStream implements ClientStream<Message, Message> {
  private static final RpcException CLOSED =
      new RpcException(ErrorCode.CANCELLED, "The stream was closed before its end");

  private final BoundMethod method;
  private final StreamCall call;

  OpenStream(BoundMethod method, StreamCall call) {
    this.method = method;
    this.call = call;
  }

  @Override
  public @Nullable Message read() {
    IoThread.refuseToBlock();
    return call.read();
  }

  @Override
  public CompletionStage<@Nullable Message> readAsync() {
    return call.readAsync();
  }

  @Override
  public void write(Message message) {
    IoThread.refuseToBlock();
    call.send(method.checkedRequest(message));
  }

  @Override
  public CompletionStage<Void> writeAsync(Message message) {
    try {
      return call.sendAsync(method.checkedRequest(message));
    } catch (RpcException e) {
      return CompletableFuture.failedFuture(e);
    }
  }

  @Override
  public void closeSend() {
    call.closeSend();
  }

  @Override
  public CompletionStage<Void> whenEnded() {
    return call.whenEnded();
  }

  @Override
  public void close() {
    call.abandon(CLOSED);
  }
}
