package dev.oneport.testing.wire;

import com.google.protobuf.ByteString;
import io.grpc.CallOptions;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.TlsChannelCredentials;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.MetadataUtils;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.concurrent.TimeUnit;

/** Calls with grpc-java. */
final class GrpcCaller implements Caller {
  private static final MethodDescriptor.Marshaller<ByteString> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(ByteString value) {
          return value.newInput();
        }

        @Override
        public ByteString parse(InputStream stream) {
          try {
            return ByteString.readFrom(stream);
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };

  private final String service;
  private final ManagedChannel channel;

  GrpcCaller(Target target) {
    service = target.service();
    Metadata headers = new Metadata();
    target
        .headers()
        .forEach(
            (name, value) ->
                headers.put(Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER), value));
    channel =
        Grpc.newChannelBuilderForAddress("127.0.0.1", target.port(), credentials(target))
            .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
            .maxInboundMessageSize(Integer.MAX_VALUE)
            .disableRetry()
            .build();
  }

  private static ChannelCredentials credentials(Target target) {
    if (!target.tls()) {
      return InsecureChannelCredentials.create();
    }
    TlsChannelCredentials.Builder tls =
        TlsChannelCredentials.newBuilder().trustManager(TestCertificates.trustManager());
    if (target.clientCertificate() != null) {
      tls.keyManager(TestCertificates.keyManagers(target.clientCertificate()));
    }
    return tls.build();
  }

  @Override
  public Reply call(String method, ByteString request, int timeoutMillis) throws IOException {
    MethodDescriptor<ByteString, ByteString> descriptor =
        MethodDescriptor.newBuilder(BYTES, BYTES)
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName(service + "/" + method)
            .build();
    CallOptions options =
        timeoutMillis == 0
            ? CallOptions.DEFAULT
            : CallOptions.DEFAULT.withDeadlineAfter(timeoutMillis, TimeUnit.MILLISECONDS);
    try {
      return new Reply(0, "", ClientCalls.blockingUnaryCall(channel, descriptor, options, request));
    } catch (StatusRuntimeException e) {
      Metadata trailers = e.getTrailers();
      boolean unanswered = trailers == null || trailers.keys().isEmpty();
      if (e.getCause() != null
          || (unanswered && e.getStatus().getCode() == Status.Code.UNAVAILABLE)) {
        throw new IOException(e); // The transport's failure, not the server's answer.
      }
      return new Reply(
          e.getStatus().getCode().value(),
          String.valueOf(e.getStatus().getDescription()),
          ByteString.EMPTY);
    }
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
