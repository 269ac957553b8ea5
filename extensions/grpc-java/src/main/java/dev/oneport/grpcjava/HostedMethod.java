package dev.oneport.grpcjava;

import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.internal.call.EarlyReply;
import io.grpc.MethodDescriptor.Marshaller;
import io.grpc.MethodDescriptor.MethodType;
import io.grpc.MethodDescriptor.PrototypeMarshaller;
import io.grpc.ServerMethodDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** One method of a grpc-java service, whose marshallers take a {@code Q} and give an {@code R}. */
final class HostedMethod<Q, R> {
  final ServerMethodDefinition<Q, R> definition;
  final boolean streaming;

  private final MethodDescriptor descriptor;

  /** Null if the marshaller has its own form, as with {@code useInputStreamMessages}. */
  private final @Nullable Message requestPrototype;

  private HostedMethod(ServerMethodDefinition<Q, R> definition, MethodDescriptor descriptor) {
    this.definition = definition;
    this.descriptor = descriptor;
    streaming = descriptor.isClientStreaming() || descriptor.isServerStreaming();
    requestPrototype =
        definition.getMethodDescriptor().getRequestMarshaller()
                    instanceof PrototypeMarshaller<Q> marshaller
                && marshaller.getMessagePrototype() instanceof Message prototype
            ? prototype
            : null;
  }

  static <Q, R> void bind(
      ServerMethodDefinition<Q, R> definition, ServiceDescriptor service, RpcService.Builder to) {
    String name = definition.getMethodDescriptor().getBareMethodName();
    MethodType type = definition.getMethodDescriptor().getType();
    MethodDescriptor descriptor = service.findMethodByName(name);
    if (descriptor == null
        || (type != MethodType.UNKNOWN
            && (descriptor.isClientStreaming() == type.clientSendsOneMessage()
                || descriptor.isServerStreaming() == type.serverSendsOneMessage()))) {
      throw new IllegalArgumentException(
          service.getFile().getName()
              + " declares no "
              + type
              + " method "
              + definition.getMethodDescriptor().getFullMethodName()
              + "; generate the stubs from that file");
    }
    HostedMethod<Q, R> method = new HostedMethod<>(definition, descriptor);
    to.bind(
        descriptor.getName(),
        Objects.requireNonNullElseGet(
            method.requestPrototype,
            () -> DynamicMessage.getDefaultInstance(descriptor.getInputType())),
        method.handler());
  }

  boolean sendsOneResponse() {
    return !descriptor.isServerStreaming();
  }

  @SuppressWarnings("unchecked") // The marshaller's prototype is a Q, and so are its kin.
  Q toRequest(Message message) {
    return requestPrototype != null
        ? (Q) message
        : definition.getMethodDescriptor().parseRequest(message.toByteString().newInput());
  }

  Message fromResponse(R response) {
    if (response instanceof Message message) {
      return message;
    }
    Marshaller<R> marshaller = definition.getMethodDescriptor().getResponseMarshaller();
    try (InputStream bytes = marshaller.stream(response)) {
      return DynamicMessage.parseFrom(descriptor.getOutputType(), bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(
          "The response is not a " + descriptor.getOutputType().getFullName(), e);
    }
  }

  private Handler handler() {
    if (streaming) {
      return (Handler.StreamingAsync<Message>) this::startStream;
    }
    return new EarlyReply() {
      @Override
      protected void start(
          Controller controller, Message request, CompletableFuture<@Nullable Message> reply) {
        new HostedCall<>(HostedMethod.this, controller, reply, null).start(request);
      }
    };
  }

  private CompletionStage<?> startStream(
      Controller controller, MessageStream<Message, Message> stream) {
    CompletableFuture<@Nullable Message> end = new CompletableFuture<>();
    new HostedCall<>(this, controller, end, stream).start(stream);
    return end;
  }
}
