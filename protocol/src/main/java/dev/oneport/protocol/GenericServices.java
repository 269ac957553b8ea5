package dev.oneport.protocol;

import com.google.protobuf.BlockingService;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.Message;
import com.google.protobuf.Service;
import com.google.protobuf.ServiceException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Binds the services that {@code option java_generic_services = true} generates. */
final class GenericServices {
  private GenericServices() {}

  static RpcService.Builder bind(Service service, RpcService.Builder builder) {
    for (MethodDescriptor method : unaryMethods(service.getDescriptorForType())) {
      Handler.UnaryAsync<Message> handler =
          (controller, request) -> {
            CompletableFuture<@Nullable Message> response = new CompletableFuture<>();
            service.callMethod(method, controller, request, response::complete);
            return response;
          };
      builder.bind(method.getName(), service.getRequestPrototype(method), handler);
    }
    return builder;
  }

  static RpcService.Builder bind(BlockingService service, RpcService.Builder builder) {
    for (MethodDescriptor method : unaryMethods(service.getDescriptorForType())) {
      Handler.Unary<Message> handler =
          (controller, request) -> {
            try {
              return service.callBlockingMethod(method, controller, request);
            } catch (ServiceException e) {
              throw e.getCause() instanceof RpcException failure ? failure : e;
            }
          };
      builder.bind(method.getName(), service.getRequestPrototype(method), handler);
    }
    return builder;
  }

  private static List<MethodDescriptor> unaryMethods(ServiceDescriptor service) {
    return service.getMethods().stream().filter(m -> !Bindings.isStreaming(m)).toList();
  }
}
