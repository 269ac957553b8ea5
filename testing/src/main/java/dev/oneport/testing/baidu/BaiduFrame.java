package dev.oneport.testing.baidu;

import com.google.protobuf.ByteString;
import dev.oneport.testing.baidu.proto.Meta;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.function.Consumer;

/** One frame, in either direction. */
public record BaiduFrame(Meta meta, ByteString payload, ByteString attachment) {
  private static final int MAGIC = 0x50525043;

  /** Returns a request without an attachment. */
  public static BaiduFrame request(
      String service, String method, long correlationId, ByteString payload) {
    Meta.Request.Builder request =
        Meta.Request.newBuilder().setServiceName(service).setMethodName(method);
    return new BaiduFrame(
        Meta.newBuilder().setRequest(request).setCorrelationId(correlationId).build(),
        payload,
        ByteString.EMPTY);
  }

  /** Reads the next frame, and throws {@link EOFException} if the peer has closed. */
  public static BaiduFrame read(InputStream source) throws IOException {
    DataInputStream in = new DataInputStream(source);
    if (in.readInt() != MAGIC) {
      throw new IOException("The frame does not start with PRPC");
    }
    byte[] body = new byte[in.readInt()];
    int metaSize = in.readInt();
    in.readFully(body);
    Meta meta = Meta.parseFrom(ByteBuffer.wrap(body, 0, metaSize));
    int attachedAt = body.length - meta.getAttachmentSize();
    return new BaiduFrame(
        meta,
        ByteString.copyFrom(body, metaSize, attachedAt - metaSize),
        ByteString.copyFrom(body, attachedAt, meta.getAttachmentSize()));
  }

  /** Returns a copy with a changed meta. */
  public BaiduFrame with(Consumer<Meta.Builder> change) {
    Meta.Builder changed = meta.toBuilder();
    change.accept(changed);
    return new BaiduFrame(changed.build(), payload, attachment);
  }

  /** Returns a copy with an attachment. */
  public BaiduFrame withAttachment(ByteString bytes) {
    return new BaiduFrame(meta.toBuilder().setAttachmentSize(bytes.size()).build(), payload, bytes);
  }

  /** Returns a response's code, 0 for success. */
  public int errorCode() {
    return meta.getResponse().getErrorCode();
  }

  /** Returns a response's error text. */
  public String errorText() {
    return meta.getResponse().getErrorText();
  }

  /** Returns the frame as it is sent. */
  public byte[] toBytes() {
    ByteString body = meta.toByteString().concat(payload).concat(attachment);
    ByteBuffer frame =
        ByteBuffer.allocate(12 + body.size())
            .putInt(MAGIC)
            .putInt(body.size())
            .putInt(meta.getSerializedSize());
    body.copyTo(frame);
    return frame.array();
  }
}
