package dev.oneport.grpcjava;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import io.grpc.Status;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/** Metadata and statuses, between grpc-java's types and the server's. */
final class Conversions {
  private static final Pattern NAME = Pattern.compile("(?!-bin$)[0-9a-z_.-]+");
  private static final io.grpc.Metadata.Key<byte[]> DETAILS = binary("grpc-status-details-bin");

  /** They describe one hop or one message, and each protocol writes its own. */
  private static final Set<String> OF_THE_WIRE =
      Set.of(
          "connection",
          "content-length",
          "grpc-message",
          "grpc-status",
          DETAILS.name(),
          "host",
          "keep-alive",
          "te",
          "transfer-encoding",
          "upgrade");

  private static final Set<String> OF_THE_REPLY =
      Set.of("content-encoding", "content-type", "grpc-accept-encoding", "grpc-encoding");

  private Conversions() {}

  /**
   * Leaves out the names that HTTP and baidu_std allow and gRPC does not.
   *
   * @throws RpcException if a binary value is not base64
   */
  static io.grpc.Metadata toGrpc(Metadata given) {
    io.grpc.Metadata headers = new io.grpc.Metadata();
    given.forEach(
        (anyCase, value) -> {
          String name = anyCase.toLowerCase(Locale.ROOT);
          if (OF_THE_WIRE.contains(name) || !NAME.matcher(name).matches()) {
            return;
          }
          if (!isBinary(name)) {
            headers.put(ascii(name), value);
            return;
          }
          for (String part : value.split(",", -1)) {
            ByteString bytes = new Metadata().add(name, part).getBinary(name);
            headers.put(binary(name), requireNonNull(bytes).toByteArray());
          }
        });
    return headers;
  }

  static void copy(io.grpc.Metadata from, Metadata to) {
    for (String name : from.keys()) {
      if (OF_THE_WIRE.contains(name)
          || OF_THE_REPLY.contains(name)
          || !NAME.matcher(name).matches()) {
        continue;
      }
      if (isBinary(name)) {
        requireNonNull(from.getAll(binary(name)))
            .forEach(value -> to.addBinary(name, ByteString.copyFrom(value)));
      } else {
        requireNonNull(from.getAll(ascii(name))).forEach(value -> to.add(name, value));
      }
    }
  }

  /** Takes the rich details out of the trailers, so that every protocol can render them. */
  static RpcException toFailure(Status status, io.grpc.Metadata trailers) {
    RpcException failure =
        new RpcException(
            ErrorCode.ofGrpcStatus(status.getCode().value()),
            Objects.requireNonNullElse(status.getDescription(), ""));
    byte[] details = trailers.get(DETAILS);
    try {
      if (details != null) {
        for (Any detail : com.google.rpc.Status.parseFrom(details).getDetailsList()) {
          failure = failure.withDetail(detail);
        }
      }
    } catch (InvalidProtocolBufferException e) {
      return failure.withCause(e); // No client could have read them either.
    }
    return status.getCause() == null ? failure : failure.withCause(status.getCause());
  }

  private static boolean isBinary(String name) {
    return name.endsWith(io.grpc.Metadata.BINARY_HEADER_SUFFIX);
  }

  private static io.grpc.Metadata.Key<String> ascii(String name) {
    return io.grpc.Metadata.Key.of(name, io.grpc.Metadata.ASCII_STRING_MARSHALLER);
  }

  private static io.grpc.Metadata.Key<byte[]> binary(String name) {
    return io.grpc.Metadata.Key.of(name, io.grpc.Metadata.BINARY_BYTE_MARSHALLER);
  }
}
