package dev.oneport.http.internal.media;

import com.google.protobuf.Message;
import dev.oneport.http.Serializer;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.codec.MessageCodec;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.UncheckedIOException;

/** A user's serializer as a codec. */
record SerializerCodec(Serializer serializer) implements MessageCodec {
  @Override
  public Message decode(ByteBuf bytes, Message prototype) {
    return BodyReader.complete(decodePartial(bytes, prototype));
  }

  @Override
  public Message decodePartial(ByteBuf bytes, Message prototype) {
    try {
      return serializer.read(Buffers.toByteString(bytes), prototype);
    } catch (IOException e) {
      throw Codecs.undecodable(
          prototype, serializer.contentType(), Excerpt.of(String.valueOf(e.getMessage())));
    }
  }

  @Override
  public void encode(Message message, ByteBuf out) {
    try {
      out.writeBytes(serializer.write(message).asReadOnlyByteBuffer());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
