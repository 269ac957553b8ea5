package dev.oneport.http.internal.grpc;

import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.DescriptorValidationException;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import dev.oneport.http.internal.grpc.proto.ExtensionRequest;
import dev.oneport.http.internal.grpc.proto.ReflectionProto;
import dev.oneport.http.internal.grpc.proto.ServerReflectionRequest;
import dev.oneport.http.internal.grpc.proto.ServerReflectionResponse;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Handler;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.protocol.internal.call.CallController;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.service.ServerService;
import dev.oneport.protocol.internal.service.ServiceTable;
import dev.oneport.protocol.internal.text.Excerpt;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** gRPC's server reflection, as v1 and v1alpha. Thread-safe. */
public final class ReflectionService {
  private static final FileDescriptor V1 = ReflectionProto.getDescriptor();
  private static final FileDescriptor V1_ALPHA = asAlpha(V1);

  private final ServiceTable services;
  private final boolean internalOnly;
  private @Nullable DescriptorIndex index; // Guarded by this, and built on first use.

  private ReflectionService(ServiceTable services, boolean internalOnly) {
    this.services = services;
    this.internalOnly = internalOnly;
  }

  /** Adds both versions. With {@code internalOnly} they answer only on the internal port. */
  public static void addTo(ServiceTable services, boolean internalOnly) {
    ReflectionService reflection = new ReflectionService(services, internalOnly);
    for (FileDescriptor file : List.of(V1, V1_ALPHA)) {
      MethodDescriptor method = file.getServices().get(0).getMethods().get(0);
      Handler.StreamingAsync<Message> handler = reflection::serve;
      Message request = DynamicMessage.getDefaultInstance(method.getInputType());
      services.addBuiltin(
          RpcService.builder(method.getService()).bind(method.getName(), request, handler).build(),
          null);
    }
  }

  private static FileDescriptor asAlpha(FileDescriptor file) {
    String text =
        TextFormat.printer()
            .printToString(file.toProto())
            .replace(file.getPackage(), file.getPackage() + "alpha")
            .replace(".proto\"", "_v1alpha.proto\"");
    try {
      FileDescriptorProto renamed = TextFormat.parse(text, FileDescriptorProto.class);
      return FileDescriptor.buildFrom(renamed, new FileDescriptor[0]);
    } catch (TextFormat.ParseException | DescriptorValidationException e) {
      throw new IllegalStateException("Renaming a valid file made it invalid", e);
    }
  }

  private CompletionStage<?> serve(Controller cntl, MessageStream<Message, Message> stream) {
    ServerConnection connection = ((CallController) cntl).connection();
    if (internalOnly && !connection.isInternal()) {
      throw new RpcException(
          ErrorCode.PERMISSION_DENIED, "Reflection is served only on the internal port");
    }
    CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    cntl.onDrain(() -> ended.complete(null)); // Tools keep this stream open while they run.
    answerNext(stream, cntl.method().responseType(), connection.loop(), ended);
    return ended;
  }

  /** Each request starts from the loop, so that a long run of them does not deepen the stack. */
  private void answerNext(
      MessageStream<Message, Message> stream,
      Descriptor responseType,
      Executor loop,
      CompletableFuture<@Nullable Void> ended) {
    stream
        .readAsync()
        .thenCompose(
            request ->
                request == null
                    ? CompletableFuture.completedFuture(false)
                    : stream.writeAsync(answerAs(responseType, request)).thenApply(sent -> true))
        .whenCompleteAsync(
            (more, failure) -> {
              if (failure != null) {
                ended.completeExceptionally(failure);
              } else if (more) {
                answerNext(stream, responseType, loop, ended);
              } else {
                ended.complete(null);
              }
            },
            loop);
  }

  /** Both versions have the same bytes. */
  private Message answerAs(Descriptor responseType, Message request) {
    try {
      Message response = answer(ServerReflectionRequest.parseFrom(request.toByteString()));
      return DynamicMessage.parseFrom(responseType, response.toByteString());
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("A message did not parse as its twin", e);
    }
  }

  private ServerReflectionResponse answer(ServerReflectionRequest request) {
    ServerReflectionResponse.Builder response =
        ServerReflectionResponse.newBuilder()
            .setValidHost(request.getHost())
            .setOriginalRequest(request);
    try {
      fill(request, response);
    } catch (RpcException e) {
      response
          .getErrorResponseBuilder()
          .setErrorCode(e.code().grpcStatus())
          .setErrorMessage(e.text());
    }
    return response.build();
  }

  private void fill(ServerReflectionRequest request, ServerReflectionResponse.Builder response) {
    switch (request.getMessageRequestCase()) {
      case LIST_SERVICES -> {
        for (ServerService service : services.services()) {
          response.getListServicesResponseBuilder().addServiceBuilder().setName(service.fullName());
        }
      }
      case FILE_BY_FILENAME -> {
        String name = request.getFileByFilename();
        addFiles(found(index().fileNamed(name), "file " + name), response);
      }
      case FILE_CONTAINING_SYMBOL -> {
        String symbol = request.getFileContainingSymbol();
        addFiles(found(index().fileWith(symbol), "symbol " + symbol), response);
      }
      case FILE_CONTAINING_EXTENSION -> {
        ExtensionRequest wanted = request.getFileContainingExtension();
        int number = wanted.getExtensionNumber();
        String type = wanted.getContainingType();
        addFiles(
            found(extensionsOf(type).get(number), "extension " + number + " of " + type), response);
      }
      case ALL_EXTENSION_NUMBERS_OF_TYPE -> {
        String type = request.getAllExtensionNumbersOfType();
        Set<Integer> numbers = extensionsOf(type).keySet();
        response
            .getAllExtensionNumbersResponseBuilder()
            .setBaseTypeName(type)
            .addAllExtensionNumber(numbers);
      }
      case MESSAGEREQUEST_NOT_SET ->
          throw new RpcException(ErrorCode.UNIMPLEMENTED, "The request is of no known kind");
    }
  }

  private Map<Integer, FileDescriptor> extensionsOf(String type) {
    return found(index().extensionsOf(type), "message type " + type);
  }

  private static void addFiles(FileDescriptor file, ServerReflectionResponse.Builder response) {
    for (FileDescriptor each : DescriptorIndex.withImports(file)) {
      response
          .getFileDescriptorResponseBuilder()
          .addFileDescriptorProto(each.toProto().toByteString());
    }
  }

  private static <T> T found(@Nullable T value, String what) {
    if (value == null) {
      throw new RpcException(ErrorCode.NOT_FOUND, "This server has no " + Excerpt.of(what));
    }
    return value;
  }

  private synchronized DescriptorIndex index() {
    if (index == null) {
      index = new DescriptorIndex(services.services());
    }
    return index;
  }
}
