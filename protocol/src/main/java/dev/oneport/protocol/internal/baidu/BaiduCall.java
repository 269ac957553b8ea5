package dev.oneport.protocol.internal.baidu;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.BatchWriter;
import dev.oneport.protocol.internal.call.ServerCall;
import dev.oneport.protocol.internal.call.ServerConnection;
import io.netty.buffer.ByteBuf;
import io.netty.util.ReferenceCountUtil;
import java.net.SocketAddress;
import org.jspecify.annotations.Nullable;

/** One baidu_std request and its reply. */
final class BaiduCall extends ServerCall {
  private final BaiduSession session;
  private final RpcMeta request;
  private volatile boolean refusedByAuthenticator;

  /** The request's until it is decoded, and later the response's unless that is small. */
  private @Nullable ByteBuf payload;

  private @Nullable Message smallResponse;
  private @Nullable RpcMeta response;
  private @Nullable ByteBuf attachment;
  private volatile @Nullable Metadata errorFields;

  /** Takes both buffers. */
  BaiduCall(
      ServerConnection connection,
      BaiduSession session,
      RpcMeta request,
      ByteBuf payload,
      ByteBuf attachment,
      @Nullable Object identity) {
    super(connection);
    this.session = session;
    this.request = request;
    this.payload = payload;
    if (attachment.isReadable()) {
      setRequestAttachment(attachment);
    }
    if (identity != null) {
      setIdentity(identity);
    }
  }

  @Override
  protected Metadata readRequestMetadata() {
    return request.userFields == null ? new Metadata() : request.userFields;
  }

  @Override
  protected @Nullable String readRequestId() {
    return request.requestId;
  }

  /** An HTTP proxy cannot carry this protocol, so user fields are always the client's own word. */
  @Override
  public SocketAddress remoteAddress() {
    return connection().peer().address();
  }

  @Override
  public long logId() {
    return request.logId;
  }

  @Override
  public Compression requestCompression() {
    return Frames.compression(request);
  }

  @Override
  public boolean requestHasChecksum() {
    return Frames.hasChecksum(request);
  }

  @Override
  protected ByteString credentials() {
    return request.authenticationData;
  }

  @Override
  protected void onVerdict(@Nullable Object verdict) {
    if (verdict == null) {
      refusedByAuthenticator = true;
    } else {
      connection().loop().execute(() -> session.onAuthenticated(verdict));
    }
  }

  @Override
  protected Message decodeRequest(Message prototype) {
    ByteBuf bytes = requireNonNull(payload);
    payload = null;
    try {
      return Frames.unpack(
          request,
          bytes,
          requestAttachment(),
          prototype,
          server().codecs(),
          server().limits(),
          this::reserve);
    } finally {
      bytes.release();
    }
  }

  @Override
  protected void encodeResponse(Message message) {
    RpcMeta meta = new RpcMeta();
    meta.correlationId = request.correlationId;
    meta.userFields = userFields();
    attachment = takeResponseAttachment();
    meta.attachmentSize = attachment == null ? 0 : attachment.readableBytes();
    int size = message.getSerializedSize();
    if (size <= BatchWriter.MAX_COPIED_BYTES
        && responseCompression() == Compression.NONE
        && !responseChecksum()) {
      smallResponse = message; // The loop writes it straight into the connection's batch.
    } else {
      payload =
          Frames.pack(message, server().codecs(), responseCompression(), responseChecksum(), meta);
      size = payload.readableBytes();
    }
    setResponseBytes((long) size + meta.attachmentSize);
    response = meta;
  }

  @Override
  protected void encodeEnd(@Nullable RpcException error) {
    errorFields = userFields();
  }

  private @Nullable Metadata userFields() {
    Metadata head = responseMetadataIfAny();
    Metadata trailers = responseTrailersIfAny();
    if (head == null && trailers == null) {
      return null;
    }
    Metadata fields = new Metadata();
    responseMetadata().forEach(fields::add);
    responseTrailers().forEach(fields::add);
    return fields;
  }

  @Override
  protected void sendResponse() {
    RpcMeta meta = requireNonNull(response);
    BatchWriter writer = connection().writer();
    if (smallResponse != null) {
      int size = smallResponse.getSerializedSize();
      ByteBuf out = writer.buffer(Frames.PLAIN_HEAD_BYTES + size);
      Frames.writeHead(out, meta, size);
      server().codecs().binary().encode(smallResponse, out);
    } else {
      ByteBuf bytes = requireNonNull(payload);
      Frames.writeHead(writer.buffer(Frames.PLAIN_HEAD_BYTES), meta, bytes.readableBytes());
      payload = null;
      writer.send(bytes);
    }
    ByteBuf attached = attachment;
    if (attached != null) {
      attachment = null;
      writer.send(attached);
    }
  }

  @Override
  protected void sendError(RpcException error) {
    RpcMeta meta = new RpcMeta();
    meta.correlationId = request.correlationId;
    meta.setError(error);
    meta.userFields = errorFields;
    Frames.writeHead(
        connection().writer().buffer(Frames.PLAIN_HEAD_BYTES + error.text().length()), meta, 0);
    session.onFailed(this, refusedByAuthenticator);
  }

  @Override
  protected void cleanUp() {
    ReferenceCountUtil.release(payload);
    ReferenceCountUtil.release(attachment);
  }
}
