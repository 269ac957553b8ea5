package dev.oneport.protocol.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.ExtensionRegistry;
import com.google.protobuf.Message;
import com.google.protobuf.TypeRegistry;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes protobuf messages, generated or dynamic, as JSON.
 *
 * <pre>{@code
 * JsonCodec codec = JsonCodec.builder().style(JsonStyle.BRPC).build();
 * EchoRequest request = codec.read("{\"message\":\"hi\"}", EchoRequest.getDefaultInstance());
 * String json = codec.toJson(request);
 * }</pre>
 *
 * <p>A codec is thread-safe. It keeps a plan for every message type that it has met, so make one
 * and reuse it.
 */
public final class JsonCodec {
  private final Transcoder transcoder;

  private JsonCodec(Plans plans, JsonStyle style, int maxDepth) {
    transcoder = new Transcoder(plans, style, maxDepth);
  }

  /** Starts with the standard style, no registered types or extensions, and a depth of 100. */
  public static Builder builder() {
    return new Builder();
  }

  /** Returns the style of this codec. */
  public JsonStyle style() {
    return transcoder.style;
  }

  /** Returns a codec with another style that shares this one's settings and plans. */
  public JsonCodec withStyle(JsonStyle style) {
    return new JsonCodec(transcoder.plans, requireNonNull(style, "style"), transcoder.maxDepth);
  }

  /** Plans {@code type} and the types of its fields now, so that no call has to. Optional. */
  public void prepare(Descriptor type) {
    transcoder.plans.of(type);
  }

  /**
   * Reads a message. Input of no bytes at all is the empty message.
   *
   * @param json borrowed; no index moves
   * @param declared the charset that the sender named, or null for UTF-8; a byte order mark wins
   * @param prototype any instance of the wanted type; its content is ignored
   * @throws JsonException if the input is not valid for the type, or lacks required fields
   */
  public <M extends Message> M read(ByteBuf json, @Nullable Charset declared, M prototype) {
    return transcoder.read(JsonText.of(json, declared), prototype, null, true);
  }

  /** As {@link #read(ByteBuf, Charset, Message)}, from a string. */
  public <M extends Message> M read(String json, M prototype) {
    return transcoder.read(JsonText.of(json), prototype, null, true);
  }

  /**
   * Appends a message as compact UTF-8. Unknown fields are left out, and required ones may be
   * unset.
   *
   * @param out borrowed; after a failure its indexes are as before
   * @throws JsonException if a value has no JSON form, such as an Any of an unregistered type
   */
  public void write(Message message, ByteBuf out) {
    transcoder.write(message, null, out);
  }

  /** As {@link #write}, to a string. */
  public String toJson(Message message) {
    ByteBuf out = Unpooled.buffer(message.getSerializedSize());
    try {
      write(message, out);
      return out.toString(UTF_8);
    } finally {
      out.release();
    }
  }

  /** Other modules get here through {@code Access}, which finds this method by name. */
  HttpRuleJson httpRule() {
    return transcoder;
  }

  /** Collects the settings of a codec. Confined to one thread. */
  public static final class Builder {
    /** Parsing recurses. Dynamic Structs, the worst case, fill a 1 MiB stack at about 350. */
    private static final int DEPTH_CEILING = 200;

    private JsonStyle style = JsonStyle.STANDARD;
    private TypeRegistry types = TypeRegistry.getEmptyTypeRegistry();
    private ExtensionRegistry extensions = ExtensionRegistry.getEmptyRegistry();
    private int maxDepth = 100;

    private Builder() {}

    /** Sets the style. */
    public Builder style(JsonStyle style) {
      this.style = requireNonNull(style, "style");
      return this;
    }

    /** Sets the types that an Any may hold, beyond the well-known ones. */
    public Builder types(TypeRegistry types) {
      this.types = requireNonNull(types, "types");
      return this;
    }

    /** Sets the extensions that are read and written. The registry must not change afterwards. */
    public Builder extensions(ExtensionRegistry extensions) {
      this.extensions = requireNonNull(extensions, "extensions");
      return this;
    }

    /** Sets how deep objects and arrays may nest, from 1 to 200. */
    public Builder maxDepth(int maxDepth) {
      if (maxDepth < 1 || maxDepth > DEPTH_CEILING) {
        throw new IllegalArgumentException(
            "maxDepth (maxNesting) must be from 1 to " + DEPTH_CEILING + ", got " + maxDepth);
      }
      this.maxDepth = maxDepth;
      return this;
    }

    /** Returns a codec with these settings and no plans yet. */
    public JsonCodec build() {
      return new JsonCodec(new Plans(types, extensions), style, maxDepth);
    }
  }
}
