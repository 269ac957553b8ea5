package dev.oneport.protocol;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Empty;
import com.google.protobuf.Message;
import org.jspecify.annotations.Nullable;

/**
 * One method of an {@link RpcService}, or one HTTP route: its name, handler and settings.
 * Immutable.
 */
public final class RpcMethod {
  private final String serviceName;
  private final String name;
  private final String fullName;
  private final @Nullable MethodDescriptor descriptor;
  private final Message requestPrototype;
  private final Handler handler;
  private final MethodOptions options;

  RpcMethod(
      String serviceName,
      String name,
      @Nullable MethodDescriptor descriptor,
      Message requestPrototype,
      Handler handler,
      MethodOptions options) {
    this.serviceName = serviceName;
    this.name = name;
    this.fullName = serviceName + "." + name;
    this.descriptor = descriptor;
    this.requestPrototype = requestPrototype;
    this.handler = handler;
    this.options = options;
  }

  /** Other packages get here through {@code Access}, which finds this method by name. */
  static RpcMethod ofRoute(
      String group, String name, Message prototype, Handler handler, MethodOptions options) {
    return new RpcMethod(group, name, null, prototype, handler, options);
  }

  /** Returns the service's full name, or the name of the route's group. */
  public String serviceName() {
    return serviceName;
  }

  /** Returns the bare name. */
  public String name() {
    return name;
  }

  /** Returns the service's and the method's name, joined by a dot. */
  public String fullName() {
    return fullName;
  }

  /** Returns the descriptor, or null for a route. */
  public @Nullable MethodDescriptor descriptor() {
    return descriptor;
  }

  /** Returns the default instance of the request's type. */
  public Message requestPrototype() {
    return requestPrototype;
  }

  /** Returns the response's type. */
  public Descriptor responseType() {
    return descriptor == null ? Empty.getDescriptor() : descriptor.getOutputType();
  }

  /** Returns whether the client sends a stream. */
  public boolean isClientStreaming() {
    return descriptor != null && descriptor.isClientStreaming();
  }

  /** Returns whether the server sends a stream. */
  public boolean isServerStreaming() {
    return descriptor != null && descriptor.isServerStreaming();
  }

  /** Returns the handler. */
  public Handler handler() {
    return handler;
  }

  /** Returns the method's settings, those of its service included. */
  public MethodOptions options() {
    return options;
  }

  RpcMethod with(MethodOptions changed) {
    return new RpcMethod(serviceName, name, descriptor, requestPrototype, handler, changed);
  }

  @Override
  public String toString() {
    return fullName;
  }
}
