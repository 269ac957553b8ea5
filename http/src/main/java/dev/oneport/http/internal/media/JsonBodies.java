package dev.oneport.http.internal.media;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Any;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.http.Envelope;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.codec.JsonMessageCodec;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonException;
import dev.oneport.protocol.json.JsonStyle;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import dev.oneport.protocol.json.internal.JsonWriter;
import dev.oneport.protocol.json.internal.access.CodecAccess;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Results and failures as JSON, in one style and with or without an envelope. Immutable. */
public final class JsonBodies {
  private final JsonMessageCodec codec;
  private final HttpRuleJson parts;
  private final @Nullable Envelope envelope;
  private final byte[] beforeResult;
  private final byte[] afterResult;

  JsonBodies(JsonCodec base, JsonStyle style, @Nullable Envelope envelope) {
    codec =
        new JsonMessageCodec(
            base.withStyle(envelope == null ? style : style.withDefaults(true)), null);
    parts = CodecAccess.httpRule(codec.json());
    this.envelope = envelope;
    String before = "";
    String after = "";
    if (envelope != null) {
      before =
          "{" + key(envelope.codeKey()) + envelope.successCode() + "," + key(envelope.dataKey());
      after = "," + key(envelope.errorKey()) + "\"\"}";
    }
    beforeResult = before.getBytes(UTF_8);
    afterResult = after.getBytes(UTF_8);
  }

  private static String key(String name) {
    ByteBuf out = Unpooled.buffer();
    try {
      new JsonWriter(out).string(name);
      return out.toString(UTF_8) + ":";
    } finally {
      out.release();
    }
  }

  public JsonStyle style() {
    return codec.json().style();
  }

  public @Nullable Envelope envelope() {
    return envelope;
  }

  JsonMessageCodec codec() {
    return codec;
  }

  public HttpRuleJson parts() {
    return parts;
  }

  /** Appends a response or one field of it, on one line. Borrows {@code out}. */
  public void writeResult(Message response, @Nullable FieldDescriptor field, ByteBuf out) {
    if (envelope != null) {
      out.writeBytes(beforeResult);
    }
    if (field == null) {
      codec.encode(response, out);
    } else {
      try {
        parts.writeField(response, field, out);
      } catch (JsonException e) {
        throw new RpcException(
            ErrorCode.BAD_RESPONSE,
            "Cannot write " + field.getFullName() + " as JSON: " + e.getMessage());
      }
    }
    if (envelope != null) {
      out.writeBytes(afterResult);
    }
  }

  /** Appends a failure on one line, as the envelope or {@code google.rpc.Status} has it. */
  public void writeError(RpcException error, ByteBuf out) {
    JsonWriter writer = new JsonWriter(out).beginObject();
    if (envelope == null) {
      writer.name("code").number(Envelope.STANDARD.errorCode(error));
      writer.name("message").string(error.text());
    } else {
      writer.name(envelope.codeKey()).number(envelope.errorCode(error));
      writer.name(envelope.dataKey()).nullValue();
      writer.name(envelope.errorKey()).string(error.text());
    }
    if (!error.details().isEmpty()) {
      writer.name("details").beginArray();
      error.details().forEach(detail -> writeDetail(detail, writer));
      writer.endArray();
    }
    writer.endObject();
  }

  private void writeDetail(Any detail, JsonWriter writer) {
    try {
      writer.raw(codec.json().toJson(detail));
    } catch (JsonException unknownType) {
      writer.beginObject().name("@type").string(detail.getTypeUrl());
      writer
          .name("value")
          .string(Base64.getEncoder().encodeToString(detail.getValue().toByteArray()));
      writer.endObject();
    }
  }
}
