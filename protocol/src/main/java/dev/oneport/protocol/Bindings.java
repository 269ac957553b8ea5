package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.oneport.protocol.internal.text.Lookups;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Checks handlers against a service's descriptor, and says what it has when they do not fit. */
final class Bindings {
  private record Bound(Message prototype, Handler handler) {}

  private final ServiceDescriptor service;
  private final Map<MethodDescriptor, Bound> bound = new HashMap<>();

  Bindings(ServiceDescriptor service) {
    this.service = requireNonNull(service, "service");
  }

  static Message prototypeOf(Class<? extends Message> type) {
    return Lookups.prototype(type, "use bind() with a prototype");
  }

  ServiceDescriptor service() {
    return service;
  }

  void add(String name, Message prototype, Handler handler) {
    MethodDescriptor method = Lookups.method(service, name);
    String wanted = method.getInputType().getFullName();
    String given = prototype.getDescriptorForType().getFullName();
    if (!wanted.equals(given)) {
      throw new IllegalArgumentException(
          method.getFullName() + " takes " + wanted + ", not " + given);
    }
    checkShape(method, handler);
    if (bound.putIfAbsent(method, new Bound(prototype, handler)) != null) {
      throw new IllegalArgumentException(
          method.getFullName() + " is bound twice; remove one handler");
    }
  }

  RpcMethod toMethod(MethodDescriptor method, MethodOptions own) {
    Bound binding = bound.get(method);
    if (binding == null) {
      binding =
          new Bound(
              DynamicMessage.getDefaultInstance(method.getInputType()), unimplemented(method));
    }
    return new RpcMethod(
        service.getFullName(),
        method.getName(),
        method,
        binding.prototype(),
        binding.handler(),
        own);
  }

  /** Checks the settings that name this one method. */
  static void checkOwnOptions(RpcMethod method) {
    if (method.options().nonBlocking()
        && (method.isClientStreaming() || method.isServerStreaming())
        && !(method.handler() instanceof Handler.StreamingAsync<?>)) {
      throw new IllegalArgumentException(
          method
              + " has a blocking stream handler; bind it with streamingAsync to make it"
              + " non-blocking");
    }
  }

  static boolean isStreaming(MethodDescriptor method) {
    return method.isClientStreaming() || method.isServerStreaming();
  }

  private static void checkShape(MethodDescriptor method, Handler handler) {
    String binder;
    boolean fits;
    if (!isStreaming(method)) {
      binder = "unary or unaryAsync";
      fits = handler instanceof Handler.Unary<?> || handler instanceof Handler.UnaryAsync<?>;
    } else if (handler instanceof Handler.StreamingAsync<?>) {
      return;
    } else if (!method.isClientStreaming()) {
      binder = "serverStreaming";
      fits = handler instanceof Handler.ServerStreaming<?>;
    } else if (!method.isServerStreaming()) {
      binder = "clientStreaming";
      fits = handler instanceof Handler.ClientStreaming<?>;
    } else {
      binder = "bidiStreaming";
      fits = handler instanceof Handler.BidiStreaming<?>;
    }
    if (!fits) {
      throw new IllegalArgumentException(
          "The handler does not fit the shape of "
              + method.getFullName()
              + "; bind it with "
              + binder);
    }
  }

  private static Handler unimplemented(MethodDescriptor method) {
    RpcException error =
        new RpcException(ErrorCode.UNIMPLEMENTED, method.getFullName() + " is not implemented");
    if (isStreaming(method)) {
      return (Handler.StreamingAsync<Message>)
          (controller, stream) -> CompletableFuture.failedFuture(error);
    }
    return (Handler.UnaryAsync<Message>)
        (controller, request) -> CompletableFuture.failedFuture(error);
  }
}
