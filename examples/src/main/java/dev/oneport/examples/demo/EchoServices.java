package dev.oneport.examples.demo;

import com.google.protobuf.Message;
import dev.oneport.examples.proto.CountRequest;
import dev.oneport.examples.proto.Demo;
import dev.oneport.examples.proto.EchoRequest;
import dev.oneport.examples.proto.EchoResponse;
import dev.oneport.examples.proto.FailRequest;
import dev.oneport.examples.proto.Sample;
import dev.oneport.examples.proto.SleepRequest;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.MessageReader;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.MessageWriter;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.RpcService;
import java.util.StringJoiner;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The demo's services that take and return messages, on every protocol. */
final class EchoServices {
  private static final int MAX_JOINED_CHARS = 64 << 20;

  private EchoServices() {}

  static RpcService echo(boolean nonBlocking) {
    RpcService.Builder service =
        RpcService.builder(Demo.getDescriptor(), "EchoService")
            .unary("Echo", EchoRequest.class, EchoServices::echo)
            .unary("Sleep", SleepRequest.class, EchoServices::sleep)
            .unary("Fail", FailRequest.class, EchoServices::fail)
            .serverStreaming("Count", CountRequest.class, EchoServices::count)
            .clientStreaming("Join", EchoRequest.class, EchoServices::join)
            .bidiStreaming("Chat", EchoRequest.class, EchoServices::chat);
    return (nonBlocking ? service.nonBlocking("Echo") : service).build();
  }

  static RpcService sample() {
    return RpcService.builder(Demo.getDescriptor(), "SampleService")
        .unary("Mirror", Sample.class, (cntl, request) -> request)
        .build();
  }

  private static EchoResponse echo(Controller cntl, EchoRequest request) {
    if (cntl.requestAttachment().isReadable()) {
      cntl.setResponseAttachment(cntl.requestAttachment().retain());
    }
    cntl.setResponseCompression(cntl.requestCompression());
    cntl.setResponseChecksum(cntl.requestHasChecksum());
    return reply(request.getMessage());
  }

  private static EchoResponse sleep(Controller cntl, SleepRequest request)
      throws InterruptedException {
    if (request.getMillis() < 0) {
      throw new RpcException(
          ErrorCode.INVALID_ARGUMENT, "millis must not be negative, got " + request.getMillis());
    }
    CountDownLatch cancelled = new CountDownLatch(1);
    cntl.onCancel(cancelled::countDown);
    cancelled.await(request.getMillis(), TimeUnit.MILLISECONDS);
    return reply("slept");
  }

  private static EchoResponse fail(Controller cntl, FailRequest request) {
    throw new RpcException(ErrorCode.ofGrpcStatus(request.getCode()), request.getText());
  }

  private static void count(
      Controller cntl, CountRequest request, MessageWriter<Message> responses) {
    for (long number = 1; number <= request.getTo(); number++) {
      responses.write(reply(Long.toString(number)));
    }
  }

  private static EchoResponse join(Controller cntl, MessageReader<EchoRequest> requests) {
    StringJoiner joined = new StringJoiner(" ");
    for (EchoRequest request = requests.read(); request != null; request = requests.read()) {
      if (joined.add(request.getMessage()).length() > MAX_JOINED_CHARS) {
        throw new RpcException(
            ErrorCode.TOO_LARGE, "Join takes at most " + MAX_JOINED_CHARS + " characters");
      }
    }
    return reply(joined.toString());
  }

  private static void chat(Controller cntl, MessageStream<EchoRequest, Message> stream) {
    for (EchoRequest request = stream.read(); request != null; request = stream.read()) {
      stream.write(reply(request.getMessage()));
    }
  }

  private static EchoResponse reply(String message) {
    return EchoResponse.newBuilder().setMessage(message).build();
  }
}
