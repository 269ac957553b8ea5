package dev.oneport.grpcjava;

import com.google.protobuf.Descriptors.ServiceDescriptor;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.RpcService;
import io.grpc.BindableService;
import io.grpc.Context;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.protobuf.ProtoFileDescriptorSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns a grpc-java service, with its interceptors, into an {@link RpcService}.
 *
 * <pre>{@code
 * Server.builder()
 *     .addService(GrpcJava.service(ServerInterceptors.intercept(new GreeterImpl(), auth)))
 *     .start();
 * }</pre>
 *
 * <p>Its callbacks run where handlers do, one at a time for each call.
 */
public final class GrpcJava {
  private GrpcJava() {}

  /** As {@link #service(ServerServiceDefinition)}. */
  public static RpcService service(BindableService service) {
    return builder(service).build();
  }

  /**
   * Returns the service as a server takes it.
   *
   * @throws IllegalArgumentException if it has no protobuf descriptor, or does not fit it
   */
  public static RpcService service(ServerServiceDefinition definition) {
    return builder(definition).build();
  }

  /** As {@link #builder(ServerServiceDefinition)}. */
  public static RpcService.Builder builder(BindableService service) {
    return builder(service.bindService());
  }

  /** As {@link #service(ServerServiceDefinition)}, but open for filters and other options. */
  public static RpcService.Builder builder(ServerServiceDefinition definition) {
    String name = definition.getServiceDescriptor().getName();
    if (!(definition.getServiceDescriptor().getSchemaDescriptor()
        instanceof ProtoFileDescriptorSupplier schema)) {
      throw new IllegalArgumentException(
          "The grpc-java service "
              + name
              + " has no protobuf descriptor, which routing and JSON need; generate its stubs for"
              + " full protobuf rather than lite, or give its ServiceDescriptor a"
              + " ProtoFileDescriptorSupplier with setSchemaDescriptor");
    }
    RpcService.Builder builder = RpcService.builder(schema.getFileDescriptor(), name);
    ServiceDescriptor descriptor = builder.build().descriptor();
    for (ServerMethodDefinition<?, ?> method : definition.getMethods()) {
      HostedMethod.bind(method, descriptor, builder);
    }
    return builder;
  }

  /**
   * Returns the controller of the call that {@link Context#current} belongs to, or null outside
   * one. It is usable until the call is closed or its listener has heard of its cancellation.
   */
  public static @Nullable Controller controller() {
    return CallContext.CONTROLLER.get();
  }
}
