package dev.oneport.bench.peers;

import com.google.protobuf.Descriptors;
import com.google.protobuf.Message;
import dev.oneport.examples.proto.Demo;
import io.grpc.MethodDescriptor;
import io.grpc.ServerMethodDefinition;
import io.grpc.ServerServiceDefinition;
import io.grpc.ServiceDescriptor;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;
import io.grpc.protobuf.ProtoUtils;
import io.grpc.stub.ServerCalls;
import io.grpc.stub.StreamObserver;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.Function;

/** Binds one of the demo's services as grpc-java's generated stubs would. */
final class GrpcStubs {
  private record Schema(Descriptors.MethodDescriptor getMethodDescriptor)
      implements ProtoMethodDescriptorSupplier {
    @Override
    public Descriptors.ServiceDescriptor getServiceDescriptor() {
      return getMethodDescriptor.getService();
    }

    @Override
    public Descriptors.FileDescriptor getFileDescriptor() {
      return getMethodDescriptor.getFile();
    }
  }

  private final Descriptors.ServiceDescriptor service;
  private final List<ServerMethodDefinition<?, ?>> methods = new ArrayList<>();

  GrpcStubs(String name) {
    service = Demo.getDescriptor().findServiceByName(name);
  }

  <I extends Message, O extends Message> GrpcStubs unary(
      String name, I request, O response, Function<I, O> handler) {
    return unaryOn(Runnable::run, name, request, response, handler);
  }

  <I extends Message, O extends Message> GrpcStubs unaryOn(
      Executor executor, String name, I request, O response, Function<I, O> handler) {
    MethodDescriptor<I, O> method =
        MethodDescriptor.newBuilder(ProtoUtils.marshaller(request), ProtoUtils.marshaller(response))
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName(MethodDescriptor.generateFullMethodName(service.getFullName(), name))
            .setSchemaDescriptor(new Schema(service.findMethodByName(name)))
            .build();
    methods.add(
        ServerMethodDefinition.create(
            method,
            ServerCalls.asyncUnaryCall(
                (I message, StreamObserver<O> replies) ->
                    executor.execute(
                        () -> {
                          replies.onNext(handler.apply(message));
                          replies.onCompleted();
                        }))));
    return this;
  }

  ServerServiceDefinition build() {
    ServiceDescriptor.Builder descriptor =
        ServiceDescriptor.newBuilder(service.getFullName())
            .setSchemaDescriptor(new Schema(service.getMethods().get(0)));
    methods.forEach(method -> descriptor.addMethod(method.getMethodDescriptor()));
    ServerServiceDefinition.Builder definition =
        ServerServiceDefinition.builder(descriptor.build());
    methods.forEach(definition::addMethod);
    return definition.build();
  }
}
