package dev.oneport.http.internal.grpc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Any;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import io.netty.util.AsciiString;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A call's outcome as gRPC's trailers carry it. */
public final class GrpcStatus {
  /** Stock clients accept 8 KiB of trailers, in which the details repeat the text. */
  private static final int MAX_ENCODED_TEXT = 3072;

  private static final String ELLIPSIS = "...";
  private static final AsciiString OK = AsciiString.cached("0");
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  // The fields of google.rpc.Status.
  private static final int CODE_FIELD = 1;
  private static final int MESSAGE_FIELD = 2;
  private static final int DETAILS_FIELD = 3;

  private GrpcStatus() {}

  /** Appends the status to {@code trailers}. A null {@code error} stands for success. */
  public static HeaderList write(@Nullable RpcException error, HeaderList trailers) {
    if (error == null) {
      return trailers.add(GrpcHeaders.STATUS, OK);
    }
    int status = error.code().grpcStatus();
    byte[] text = shorten(error.text().getBytes(UTF_8));
    trailers.add(GrpcHeaders.STATUS, new AsciiString(Integer.toString(status)));
    if (text.length > 0) {
      trailers.add(GrpcHeaders.MESSAGE, percentEncode(text));
    }
    // The code also tells a refusal, which may be retried, from a handler's RESOURCE_EXHAUSTED.
    if (error.code().isRefusal() || error.brpcCode() != ErrorCode.ofGrpcStatus(status).brpcCode()) {
      trailers.add(GrpcHeaders.BRPC_CODE, new AsciiString(Integer.toString(error.brpcCode())));
    }
    if (!error.details().isEmpty()) {
      trailers.add(GrpcHeaders.DETAILS, encodeDetails(status, text, error.details()));
    }
    return trailers;
  }

  /** Returns the failure that trailers report, or null for success. They are looked up by name. */
  public static @Nullable RpcException read(
      Function<AsciiString, @Nullable CharSequence> trailers) {
    CharSequence status = trailers.apply(GrpcHeaders.STATUS);
    if (status == null) {
      return new RpcException(ErrorCode.INTERNAL, "The response ended without a grpc-status");
    }
    if (OK.contentEquals(status)) {
      return null;
    }
    CharSequence text = trailers.apply(GrpcHeaders.MESSAGE);
    ErrorCode code = ErrorCode.ofGrpcStatus(numberOrZero(status));
    int brpcCode = numberOrZero(trailers.apply(GrpcHeaders.BRPC_CODE));
    ErrorCode finer = ErrorCode.ofBrpcCode(brpcCode);
    RpcException error =
        new RpcException(
            finer.grpcStatus() == code.grpcStatus() ? finer : code,
            text == null ? "" : percentDecode(text));
    error = brpcCode == 0 ? error : error.withBrpcCode(brpcCode);
    for (Any detail : decodeDetails(trailers.apply(GrpcHeaders.DETAILS))) {
      error = error.withDetail(detail);
    }
    return error;
  }

  private static int numberOrZero(@Nullable CharSequence text) {
    try {
      return text == null ? 0 : Integer.parseInt(text.toString());
    } catch (NumberFormatException e) {
      return 0;
    }
  }

  /** Cuts a text whose encoding would be too long, between two characters. */
  private static byte[] shorten(byte[] text) {
    int encoded = 0;
    int boundary = 0;
    for (int i = 0; i < text.length; i++) {
      boundary = (text[i] & 0xc0) == 0x80 ? boundary : i;
      encoded += isPlain(text[i]) ? 1 : 3;
      if (encoded > MAX_ENCODED_TEXT) {
        return (new String(text, 0, boundary, UTF_8) + ELLIPSIS).getBytes(UTF_8);
      }
    }
    return text;
  }

  private static boolean isPlain(byte b) {
    return b >= ' ' && b <= '~' && b != '%';
  }

  private static AsciiString percentEncode(byte[] text) {
    StringBuilder out = new StringBuilder(text.length);
    for (int i = 0; i < text.length; i++) {
      // HTTP/2 forbids a space at either end of a value.
      if (isPlain(text[i]) && (text[i] != ' ' || (i > 0 && i < text.length - 1))) {
        out.append((char) text[i]);
      } else {
        HEX.toHexDigits(out.append('%'), text[i]);
      }
    }
    return new AsciiString(out);
  }

  /** A broken escape stays as it is, since the protocol forbids dropping the text. */
  private static String percentDecode(CharSequence text) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(text.length());
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) == '%'
          && i + 2 < text.length()
          && HexFormat.isHexDigit(text.charAt(i + 1))
          && HexFormat.isHexDigit(text.charAt(i + 2))) {
        out.write(HexFormat.fromHexDigits(text, i + 1, i + 3));
        i += 2;
      } else {
        out.write(text.charAt(i));
      }
    }
    return out.toString(UTF_8);
  }

  private static AsciiString encodeDetails(int status, byte[] text, List<Any> details) {
    UnknownFieldSet.Field.Builder packed = UnknownFieldSet.Field.newBuilder();
    details.forEach(detail -> packed.addLengthDelimited(detail.toByteString()));
    UnknownFieldSet fields =
        UnknownFieldSet.newBuilder()
            .mergeVarintField(CODE_FIELD, status)
            .mergeLengthDelimitedField(MESSAGE_FIELD, ByteString.copyFrom(text))
            .addField(DETAILS_FIELD, packed.build())
            .build();
    return new AsciiString(
        Base64.getEncoder().withoutPadding().encode(fields.toByteArray()), false);
  }

  /** Details that do not parse are left out, and the status still stands. */
  private static List<Any> decodeDetails(@Nullable CharSequence header) {
    if (header == null) {
      return List.of();
    }
    try {
      UnknownFieldSet fields =
          UnknownFieldSet.parseFrom(Base64.getDecoder().decode(header.toString()));
      List<Any> details = new ArrayList<>();
      for (ByteString packed : fields.getField(DETAILS_FIELD).getLengthDelimitedList()) {
        details.add(Any.parseFrom(packed));
      }
      return details;
    } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
      return List.of();
    }
  }
}
