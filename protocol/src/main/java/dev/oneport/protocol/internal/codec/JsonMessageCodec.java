package dev.oneport.protocol.internal.codec;

import com.google.protobuf.Message;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonException;
import io.netty.buffer.ByteBuf;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** JSON in one style, read as UTF-8 unless it has a byte order mark or {@code charset} is given. */
public record JsonMessageCodec(JsonCodec json, @Nullable Charset charset) implements MessageCodec {
  @Override
  public Message decode(ByteBuf bytes, Message prototype) {
    try {
      return json.read(bytes, charset, prototype);
    } catch (JsonException e) {
      throw Codecs.undecodable(prototype, "JSON", String.valueOf(e.getMessage()));
    }
  }

  @Override
  public void encode(Message message, ByteBuf out) {
    try {
      json.write(message, out);
    } catch (JsonException e) {
      throw new RpcException(
          ErrorCode.BAD_RESPONSE,
          "Cannot write "
              + message.getDescriptorForType().getFullName()
              + " as JSON: "
              + e.getMessage());
    }
  }
}
