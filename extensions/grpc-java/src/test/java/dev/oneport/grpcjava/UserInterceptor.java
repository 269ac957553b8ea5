package dev.oneport.grpcjava;

import io.grpc.Context;
import io.grpc.Contexts;
import io.grpc.ForwardingServerCall;
import io.grpc.Grpc;
import io.grpc.Metadata;
import io.grpc.ServerCall;
import io.grpc.ServerCallHandler;
import io.grpc.ServerInterceptor;
import io.grpc.Status;
import java.net.InetSocketAddress;
import java.util.Set;

/** Refuses two users, puts the others in the context, and writes headers and trailers. */
final class UserInterceptor implements ServerInterceptor {
  static final Context.Key<String> USER = Context.keyWithDefault("user", "nobody");
  static final Metadata.Key<String> NAME =
      Metadata.Key.of("user", Metadata.ASCII_STRING_MARSHALLER);
  static final Metadata.Key<String> SEEN =
      Metadata.Key.of("seen", Metadata.ASCII_STRING_MARSHALLER);
  static final Metadata.Key<byte[]> TOKEN =
      Metadata.Key.of("token-bin", Metadata.BINARY_BYTE_MARSHALLER);

  @Override
  public <Q, R> ServerCall.Listener<Q> interceptCall(
      ServerCall<Q, R> call, Metadata headers, ServerCallHandler<Q, R> next) {
    String user = headers.get(NAME);
    if ("closed".equals(user)) {
      call.close(Status.PERMISSION_DENIED.withDescription("not you"), new Metadata());
      return new ServerCall.Listener<>() {};
    }
    if ("thrown".equals(user)) {
      throw Status.PERMISSION_DENIED.withDescription("not you").asRuntimeException();
    }
    InetSocketAddress peer =
        (InetSocketAddress) call.getAttributes().get(Grpc.TRANSPORT_ATTR_REMOTE_ADDR);
    ServerCall<Q, R> writing =
        new ForwardingServerCall.SimpleForwardingServerCall<>(call) {
          @Override
          public void sendHeaders(Metadata out) {
            out.put(SEEN, peer.getAddress().getHostAddress() + " at " + getAuthority());
            super.sendHeaders(out);
          }

          @Override
          public void close(Status status, Metadata trailers) {
            trailers.merge(headers, Set.of(TOKEN));
            super.close(status, trailers);
          }
        };
    return Contexts.interceptCall(Context.current().withValue(USER, user), writing, headers, next);
  }
}
