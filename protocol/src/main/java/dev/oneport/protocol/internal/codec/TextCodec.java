package dev.oneport.protocol.internal.codec;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.Message;
import com.google.protobuf.TextFormat;
import com.google.protobuf.UninitializedMessageException;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;

/** Protobuf's text form. */
final class TextCodec implements MessageCodec {
  private final TextFormat.Parser parser;
  private final ExtensionRegistry extensions;

  TextCodec(Limits limits, ExtensionRegistry extensions) {
    this.extensions = extensions;
    parser =
        TextFormat.Parser.newBuilder()
            .setRecursionLimit((int) limits.get(Limit.MAX_NESTING))
            .build();
  }

  @Override
  public Message decode(ByteBuf bytes, Message prototype) {
    if (!ByteBufUtil.isText(bytes, UTF_8)) {
      throw Codecs.undecodable(prototype, "protobuf text", "it is not UTF-8");
    }
    Message.Builder builder = prototype.newBuilderForType();
    try {
      parser.merge(bytes.toString(UTF_8), extensions, builder);
      return builder.build();
    } catch (TextFormat.ParseException | UninitializedMessageException e) {
      throw Codecs.undecodable(
          prototype, "protobuf text", Excerpt.of(String.valueOf(e.getMessage())));
    }
  }

  @Override
  public void encode(Message message, ByteBuf out) {
    ByteBufUtil.writeUtf8(out, TextFormat.printer().printToString(message));
  }
}
