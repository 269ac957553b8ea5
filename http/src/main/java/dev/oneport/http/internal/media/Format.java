package dev.oneport.http.internal.media;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.codec.MessageCodec;
import io.netty.buffer.ByteBuf;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/** One media type of messages, as one {@link Dialect} reads and writes it. Immutable. */
public final class Format {
  private final AsciiString contentType;
  private final MessageCodec codec;
  private final @Nullable JsonBodies json;
  private final boolean form;
  private final ResponseHead plainHead;

  /** A form is read as such and answered in JSON. {@code common} goes on every plain success. */
  Format(
      String contentType,
      MessageCodec codec,
      @Nullable JsonBodies json,
      boolean form,
      HeaderList common) {
    HeaderList headers = new HeaderList().addChecked("content-type", contentType);
    this.contentType = headers.value(0);
    this.codec = codec;
    this.json = json;
    this.form = form;
    plainHead = new ResponseHead(200, headers.addAll(common));
  }

  /** Returns the Content-Type of responses. */
  public AsciiString contentType() {
    return contentType;
  }

  /** Returns the head of a success that the handler has left as it was. */
  public ResponseHead plainHead() {
    return plainHead;
  }

  /** Returns the JSON operations, or null if this is no kind of JSON. */
  public @Nullable JsonBodies json() {
    return json;
  }

  MessageCodec codec() {
    return codec;
  }

  boolean isForm() {
    return form;
  }

  /** Returns whether a field can be a whole body. Only JSON has bare scalars, lists and maps. */
  public boolean canWrite(@Nullable FieldDescriptor field) {
    return field == null
        || json != null
        || (!field.isRepeated() && field.getJavaType() == FieldDescriptor.JavaType.MESSAGE);
  }

  /** Gives the body for a response, or for one {@code field} of it that this {@link #canWrite}. */
  public ByteBuf write(Message response, @Nullable FieldDescriptor field) {
    if (json == null) {
      return codec.encode(field == null ? response : (Message) response.getField(field));
    }
    JsonBodies bodies = json;
    return Buffers.filled(out -> bodies.writeResult(response, field, out));
  }
}
