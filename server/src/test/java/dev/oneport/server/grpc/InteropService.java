package dev.oneport.server.grpc;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageReader;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.MessageWriter;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import dev.oneport.server.grpc.proto.Blank;
import dev.oneport.server.grpc.proto.BoolFlag;
import dev.oneport.server.grpc.proto.EchoStatus;
import dev.oneport.server.grpc.proto.InputRequest;
import dev.oneport.server.grpc.proto.InputResponse;
import dev.oneport.server.grpc.proto.InteropProto;
import dev.oneport.server.grpc.proto.OutputRequest;
import dev.oneport.server.grpc.proto.Payload;
import dev.oneport.server.grpc.proto.ResponseParameters;
import dev.oneport.server.grpc.proto.SimpleRequest;
import dev.oneport.server.grpc.proto.SimpleResponse;

/** The server features that gRPC's interoperability cases call for. */
final class InteropService {
  static final String INITIAL = "x-grpc-test-echo-initial";
  static final String TRAILING = "x-grpc-test-echo-trailing-bin";

  private InteropService() {}

  static RpcService create() {
    return RpcService.builder(InteropProto.getDescriptor(), "TestService")
        .unary("EmptyCall", Blank.class, (cntl, request) -> request)
        .unary("UnaryCall", SimpleRequest.class, InteropService::unary)
        .serverStreaming("StreamingOutputCall", OutputRequest.class, InteropService::output)
        .clientStreaming("StreamingInputCall", InputRequest.class, InteropService::input)
        .bidiStreaming("FullDuplexCall", OutputRequest.class, InteropService::duplex)
        .build();
  }

  static Payload zeros(int size) {
    return Payload.newBuilder().setBody(ByteString.copyFrom(new byte[size])).build();
  }

  private static SimpleResponse unary(Controller cntl, SimpleRequest request) {
    echoMetadata(cntl);
    checkCompression(cntl, request.getExpectCompressed());
    echoStatus(request.getResponseStatus());
    return respond(cntl, request.getResponseSize(), request.getResponseCompressed());
  }

  private static void output(Controller cntl, OutputRequest request, MessageWriter<Message> out) {
    echoStatus(request.getResponseStatus());
    for (ResponseParameters wanted : request.getResponseParametersList()) {
      out.write(respond(cntl, wanted.getSize(), wanted.getCompressed()));
    }
  }

  private static InputResponse input(Controller cntl, MessageReader<InputRequest> requests) {
    int total = 0;
    for (InputRequest request = requests.read(); request != null; request = requests.read()) {
      checkCompression(cntl, request.getExpectCompressed());
      total += request.getPayload().getBody().size();
    }
    return InputResponse.newBuilder().setAggregatedPayloadSize(total).build();
  }

  private static void duplex(Controller cntl, MessageStream<OutputRequest, Message> stream) {
    echoMetadata(cntl);
    for (OutputRequest request = stream.read(); request != null; request = stream.read()) {
      output(cntl, request, stream);
    }
  }

  private static SimpleResponse respond(Controller cntl, int size, BoolFlag compressed) {
    cntl.setResponseCompression(compressed.getValue() ? Compression.GZIP : Compression.NONE);
    return SimpleResponse.newBuilder().setPayload(zeros(size)).build();
  }

  private static void echoMetadata(Controller cntl) {
    String initial = cntl.requestMetadata().get(INITIAL);
    if (initial != null) {
      cntl.responseMetadata().add(INITIAL, initial);
      cntl.responseTrailers().addBinary(TRAILING, cntl.requestMetadata().getBinary(TRAILING));
    }
  }

  private static void echoStatus(EchoStatus status) {
    if (status.getCode() != 0) {
      throw new RpcException(ErrorCode.ofGrpcStatus(status.getCode()), status.getMessage());
    }
  }

  private static void checkCompression(Controller cntl, BoolFlag expected) {
    if (expected.getValue() != (cntl.requestCompression() == Compression.GZIP)) {
      throw new RpcException(ErrorCode.INVALID_ARGUMENT, "Came as " + cntl.requestCompression());
    }
  }
}
