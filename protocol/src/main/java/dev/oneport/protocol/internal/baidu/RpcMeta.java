package dev.oneport.protocol.internal.baidu;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.codec.Varints;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The protobuf message at the head of each frame, as plain fields. Confined. */
public final class RpcMeta {
  // Tags: a field's number times eight, plus 0 for a varint or 2 for a length.
  private static final int REQUEST = 1 << 3 | 2;
  private static final int RESPONSE = 2 << 3 | 2;
  private static final int COMPRESS_TYPE = 3 << 3;
  private static final int CORRELATION_ID = 4 << 3;
  private static final int ATTACHMENT_SIZE = 5 << 3;
  private static final int AUTHENTICATION_DATA = 7 << 3 | 2;
  private static final int USER_FIELD = 9 << 3 | 2;
  private static final int CONTENT_TYPE = 10 << 3;
  private static final int CHECKSUM_TYPE = 11 << 3;
  private static final int CHECKSUM_VALUE = 12 << 3 | 2;
  private static final int CHECKSUM_WITH_ATTACHMENT = 13 << 3;
  private static final int SERVICE_NAME = 1 << 3 | 2;
  private static final int METHOD_NAME = 2 << 3 | 2;
  private static final int LOG_ID = 3 << 3;
  private static final int REQUEST_ID = 7 << 3 | 2;
  private static final int TIMEOUT_MS = 8 << 3;
  private static final int ERROR_CODE = 1 << 3;
  private static final int ERROR_TEXT = 2 << 3 | 2;

  /**
   * Our own field, which brpc skips: the {@link ErrorCode}'s name, if the number does not tell it.
   */
  private static final int ERROR_KIND = 1000 << 3 | 2;

  /** Our own too. See {@link #wantsDrainNotice}. */
  private static final int WANTS_DRAIN_NOTICE = 1000 << 3;

  private static final int KEY = 1 << 3 | 2;
  private static final int VALUE = 2 << 3 | 2;

  /** Null in a response. */
  public @Nullable String serviceName;

  public String methodName = "";
  public long logId;
  public @Nullable String requestId;
  public int timeoutMillis;
  public int errorCode;
  public String errorText = "";
  public int compressType;
  public long correlationId;
  public int attachmentSize;
  public ByteString authenticationData = ByteString.EMPTY;
  public @Nullable Metadata userFields;
  public int contentType;
  public int checksumType;
  public ByteString checksumValue = ByteString.EMPTY;
  public boolean checksumWithAttachment;

  /**
   * In a request: the client asks to be told of a drain by a failed reply with correlation id 0.
   * The protocol has no other way, and a request that crosses the closing of a quiet connection
   * cannot be retried.
   */
  public boolean wantsDrainNotice;

  private String errorKind = "";

  /** Makes it the meta of a failed call. */
  public void setError(RpcException error) {
    errorCode = error.brpcCode();
    errorText = error.text();
    errorKind = error.code() == ErrorCode.ofBrpcCode(errorCode) ? "" : error.code().name();
  }

  /** Returns the failure, for a meta whose {@link #errorCode} is not 0. */
  public RpcException error() {
    for (ErrorCode kind : ErrorCode.values()) {
      if (kind.name().equals(errorKind)) {
        return new RpcException(kind, errorText).withBrpcCode(errorCode);
      }
    }
    return RpcException.ofBrpcCode(errorCode, errorText);
  }

  static RpcMeta parse(byte[] bytes, int offset, int length) throws IOException {
    RpcMeta meta = new RpcMeta();
    CodedInputStream in = CodedInputStream.newInstance(bytes, offset, length);
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      switch (tag) {
        case REQUEST -> meta.readRequest(in);
        case RESPONSE -> meta.readResponse(in);
        case COMPRESS_TYPE -> meta.compressType = in.readInt32();
        case CORRELATION_ID -> meta.correlationId = in.readInt64();
        case ATTACHMENT_SIZE -> meta.attachmentSize = in.readInt32();
        case AUTHENTICATION_DATA -> meta.authenticationData = in.readBytes();
        case USER_FIELD -> meta.readUserField(in);
        case CONTENT_TYPE -> meta.contentType = in.readInt32();
        case CHECKSUM_TYPE -> meta.checksumType = in.readInt32();
        case CHECKSUM_VALUE -> meta.checksumValue = in.readBytes();
        case CHECKSUM_WITH_ATTACHMENT -> meta.checksumWithAttachment = in.readBool();
        case WANTS_DRAIN_NOTICE -> meta.wantsDrainNotice = in.readBool();
        default -> in.skipField(tag);
      }
    }
    return meta;
  }

  private void readRequest(CodedInputStream in) throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    serviceName = "";
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      switch (tag) {
        case SERVICE_NAME -> serviceName = in.readString();
        case METHOD_NAME -> methodName = in.readString();
        case LOG_ID -> logId = in.readInt64();
        case REQUEST_ID -> requestId = in.readString();
        case TIMEOUT_MS -> timeoutMillis = in.readInt32();
        default -> in.skipField(tag);
      }
    }
    in.popLimit(outer);
  }

  private void readResponse(CodedInputStream in) throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      switch (tag) {
        case ERROR_CODE -> errorCode = in.readInt32();
        case ERROR_TEXT -> errorText = in.readString();
        case ERROR_KIND -> errorKind = in.readString();
        default -> in.skipField(tag);
      }
    }
    in.popLimit(outer);
  }

  private void readUserField(CodedInputStream in) throws IOException {
    int outer = in.pushLimit(in.readRawVarint32());
    String key = "";
    String value = "";
    for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
      switch (tag) {
        case KEY -> key = in.readString();
        case VALUE -> value = in.readString();
        default -> in.skipField(tag);
      }
    }
    in.popLimit(outer);
    if (userFields == null) {
      userFields = new Metadata();
    }
    userFields.add(key, value);
  }

  /** Appends the message to a borrowed buffer, leaving out what is at its default. */
  void write(ByteBuf out) {
    if (serviceName != null) {
      writeRequest(serviceName, out);
    } else {
      out.writeByte(RESPONSE);
      int size = 1 + Varints.size(errorCode) + (errorText.isEmpty() ? 0 : size(errorText));
      Varints.write(out, size + (errorKind.isEmpty() ? 0 : 1 + size(errorKind))); // A two-byte tag.
      Varints.write(out.writeByte(ERROR_CODE), errorCode);
      if (!errorText.isEmpty()) {
        write(out, ERROR_TEXT, errorText);
      }
      if (!errorKind.isEmpty()) {
        write(out, ERROR_KIND, errorKind);
      }
    }
    write(out, COMPRESS_TYPE, compressType);
    Varints.write(out.writeByte(CORRELATION_ID), correlationId);
    write(out, ATTACHMENT_SIZE, attachmentSize);
    write(out, AUTHENTICATION_DATA, authenticationData);
    if (userFields != null) {
      writeUserFields(userFields, out);
    }
    write(out, CONTENT_TYPE, contentType);
    write(out, CHECKSUM_TYPE, checksumType);
    write(out, CHECKSUM_VALUE, checksumValue);
    write(out, CHECKSUM_WITH_ATTACHMENT, checksumWithAttachment ? 1 : 0);
    if (wantsDrainNotice) {
      Varints.write(out, WANTS_DRAIN_NOTICE);
      out.writeByte(1);
    }
  }

  private void writeRequest(String service, ByteBuf out) {
    int size = size(service) + size(methodName) + size(logId) + size(timeoutMillis);
    Varints.write(out.writeByte(REQUEST), size + (requestId == null ? 0 : size(requestId)));
    write(out, SERVICE_NAME, service);
    write(out, METHOD_NAME, methodName);
    write(out, LOG_ID, logId);
    if (requestId != null) {
      write(out, REQUEST_ID, requestId);
    }
    write(out, TIMEOUT_MS, timeoutMillis);
  }

  /** The field is a map, so the values of one name are joined. */
  private static void writeUserFields(Metadata fields, ByteBuf out) {
    Map<String, String> joined = new LinkedHashMap<>();
    fields.forEach((key, value) -> joined.merge(key, value, (first, next) -> first + "," + next));
    joined.forEach(
        (key, value) -> {
          Varints.write(out.writeByte(USER_FIELD), size(key) + size(value));
          write(out, KEY, key);
          write(out, VALUE, value);
        });
  }

  private static int size(long number) {
    return number == 0 ? 0 : 1 + Varints.size(number);
  }

  private static int size(String text) {
    int length = ByteBufUtil.utf8Bytes(text);
    return 1 + Varints.size(length) + length;
  }

  private static void write(ByteBuf out, int tag, long number) {
    if (number != 0) {
      Varints.write(out.writeByte(tag), number);
    }
  }

  private static void write(ByteBuf out, int tag, String text) {
    int length = ByteBufUtil.utf8Bytes(text);
    Varints.write(out, tag);
    Varints.write(out, length);
    ByteBufUtil.reserveAndWriteUtf8(out, text, length);
  }

  private static void write(ByteBuf out, int tag, ByteString bytes) {
    if (!bytes.isEmpty()) {
      Varints.write(out.writeByte(tag), bytes.size());
      out.writeBytes(bytes.asReadOnlyByteBuffer());
    }
  }
}
