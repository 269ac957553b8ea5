package dev.oneport.client;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Lookups;
import dev.oneport.protocol.internal.thread.Stages;
import java.util.concurrent.CompletableFuture;

/**
 * One method on one {@link Channel}, with its types checked and its options resolved. Keep it for
 * as long as the channel. Thread-safe.
 *
 * @param <I> the request's type
 * @param <O> the response's type
 */
@SuppressWarnings("unchecked") // Responses are parsed with O's prototype, and filters' are checked.
public final class ClientMethod<I extends Message, O extends Message> {
  private final BoundMethod method;
  private final Message prototype;

  ClientMethod(BoundMethod method, Class<I> requestType, Class<O> responseType) {
    this.method = method;
    prototypeOf(requestType, method.descriptor.getInputType(), "takes");
    prototype = prototypeOf(responseType, method.descriptor.getOutputType(), "returns");
  }

  private Message prototypeOf(Class<? extends Message> type, Descriptor wanted, String verb) {
    Message found =
        type == DynamicMessage.class
            ? DynamicMessage.getDefaultInstance(wanted)
            : Lookups.prototype(type, "give protoc's class, or DynamicMessage.class");
    method.checkType(wanted, found, verb);
    return found;
  }

  /** Returns the descriptor. */
  public MethodDescriptor descriptor() {
    return method.descriptor;
  }

  /** As {@link #call(ClientController, Message)}, with a new controller. */
  public O call(I request) {
    return call(method.newController(), request);
  }

  /**
   * Makes a unary call and waits for its response. An interrupt cancels the call.
   *
   * @throws RpcException if the call fails
   * @throws IllegalStateException on an I/O thread, before anything is sent
   */
  public O call(ClientController controller, I request) {
    return (O) method.call(controller, request, prototype);
  }

  /** As {@link #callAsync(ClientController, Message)}, with a new controller. */
  public CompletableFuture<O> callAsync(I request) {
    return callAsync(method.newController(), request);
  }

  /**
   * Starts a unary call. The future completes on one of the channel's workers, where callbacks may
   * block, and fails with an {@link RpcException}. Cancelling it cancels the call.
   */
  public CompletableFuture<O> callAsync(ClientController controller, I request) {
    return (CompletableFuture<O>) method.callAsync(controller, request, prototype);
  }

  /** As {@link #open(ClientController)}, with a new controller. */
  public ClientStream<I, O> open() {
    return open(method.newController());
  }

  /**
   * Opens a stream of any shape over gRPC, without waiting for the server.
   *
   * @throws RpcException if a filter refuses, or the channel's protocol cannot carry the call
   */
  public ClientStream<I, O> open(ClientController controller) {
    return (ClientStream<I, O>) method.open(controller, prototype);
  }

  /** As {@link #open(ClientController, Message)}, with a new controller. */
  public ClientStream<I, O> open(I request) {
    return open(method.newController(), request);
  }

  /** Opens a server-streaming call: sends the one request, and closes the sending side. */
  public ClientStream<I, O> open(ClientController controller, I request) {
    method.checkedRequest(request);
    ClientStream<I, O> stream = open(controller);
    try {
      CompletableFuture<Void> sent = stream.writeAsync(request).toCompletableFuture();
      if (sent.isCompletedExceptionally() && !controller.hasEnded()) {
        Stages.await(
            sent); // The request was refused here. Any other failure is the reads' to tell.
      }
      stream.closeSend();
      return stream;
    } catch (RuntimeException e) {
      stream.close();
      throw e;
    }
  }
}
