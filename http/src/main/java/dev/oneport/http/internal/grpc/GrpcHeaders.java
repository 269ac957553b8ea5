package dev.oneport.http.internal.grpc;

import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The header names of gRPC, and its encodings. */
public final class GrpcHeaders {
  public static final AsciiString CONTENT_TYPE = AsciiString.cached("application/grpc");
  public static final AsciiString TIMEOUT = AsciiString.cached("grpc-timeout");
  public static final AsciiString ENCODING = AsciiString.cached("grpc-encoding");
  public static final AsciiString ACCEPT_ENCODING = AsciiString.cached("grpc-accept-encoding");
  public static final AsciiString STATUS = AsciiString.cached("grpc-status");
  public static final AsciiString MESSAGE = AsciiString.cached("grpc-message");
  public static final AsciiString DETAILS = AsciiString.cached("grpc-status-details-bin");

  /** Carries a brpc or business code that the gRPC status does not imply. */
  public static final AsciiString BRPC_CODE = AsciiString.cached("x-bd-error-code");

  /** The encodings that {@link #compression} knows, as {@code grpc-accept-encoding} lists them. */
  public static final AsciiString ENCODINGS = AsciiString.cached("gzip,deflate");

  private static final List<AsciiString> RESERVED =
      List.of(HttpHeaderNames.CONTENT_TYPE, TIMEOUT, ENCODING, ACCEPT_ENCODING, STATUS, MESSAGE);

  private GrpcHeaders() {}

  /** Returns whether a content type is gRPC's, with any subtype. gRPC-Web's is not. */
  public static boolean isGrpc(@Nullable CharSequence contentType) {
    int length = CONTENT_TYPE.length();
    if (contentType == null) {
      return false;
    }
    return CONTENT_TYPE.contentEquals(contentType)
        || (AsciiString.regionMatchesAscii(contentType, true, 0, CONTENT_TYPE, 0, length)
            && (contentType.length() == length || "+; ".indexOf(contentType.charAt(length)) >= 0));
  }

  /**
   * Reads {@code grpc-encoding}.
   *
   * @throws RpcException if it is not one of {@link #ENCODINGS}
   */
  public static Compression compression(@Nullable CharSequence encoding) {
    if (encoding == null || AsciiString.contentEqualsIgnoreCase(encoding, "identity")) {
      return Compression.NONE;
    }
    if (AsciiString.contentEqualsIgnoreCase(encoding, "gzip")) {
      return Compression.GZIP;
    }
    if (AsciiString.contentEqualsIgnoreCase(encoding, "deflate")) {
      return Compression.ZLIB;
    }
    throw new RpcException(
        ErrorCode.UNSUPPORTED_ENCODING,
        "The grpc-encoding " + Excerpt.of(encoding) + " is not supported; use gzip or deflate");
  }

  /** Returns whether {@code grpc-accept-encoding} lists gzip. */
  public static boolean acceptsGzip(@Nullable CharSequence accepted) {
    return accepted != null
        && Arrays.stream(accepted.toString().split(","))
            .anyMatch(name -> name.strip().equalsIgnoreCase("gzip"));
  }

  /**
   * Appends a user's metadata to {@code headers}, without the names that are gRPC's own.
   *
   * @throws RpcException if HTTP cannot carry it
   */
  public static HeaderList addMetadata(HeaderList headers, Metadata metadata) {
    metadata.forEach(
        (name, value) -> {
          if (RESERVED.stream().noneMatch(own -> own.contentEqualsIgnoreCase(name))) {
            headers.addChecked(name, value);
          }
        });
    return headers;
  }
}
