package dev.oneport.http.internal.media;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Any;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.http.Envelope;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.access.Access;
import dev.oneport.protocol.internal.codec.JsonMessageCodec;
import dev.oneport.protocol.internal.text.ThrottledLog;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonException;
import dev.oneport.protocol.json.JsonStyle;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import dev.oneport.protocol.json.internal.JsonWriter;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Results and failures as JSON, in one style and with or without an envelope. Immutable. */
public final class JsonBodies {
  private static final ThrottledLog LOG = new ThrottledLog(JsonBodies.class);

  private final JsonMessageCodec codec;
  private final HttpRuleJson parts;
  private final @Nullable Envelope envelope;
  private final byte[] beforeResult;
  private final byte[] afterResult;

  JsonBodies(JsonCodec base, JsonStyle style, @Nullable Envelope envelope) {
    codec =
        new JsonMessageCodec(
            base.withStyle(envelope == null ? style : style.withDefaults(true)), null);
    parts = Access.httpRule(codec.json());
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
    return quoted(name) + ":";
  }

  private static String quoted(String text) {
    ByteBuf out = Unpooled.buffer();
    try {
      new JsonWriter(out).string(text);
      return out.toString(UTF_8);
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
      writer.name(envelope.codeKey()).number(codeOf(error, envelope));
      writer.name(envelope.dataKey()).nullValue();
      writer.name(envelope.errorKey()).string(error.text());
    }
    List<Any> details = error.details();
    if (!details.isEmpty()) {
      Message[] given = Access.givenDetails(error);
      writer.name("details").beginArray();
      for (int i = 0; i < given.length; i++) {
        writeDetail(details.get(i), given[i], writer);
      }
      writer.endArray();
    }
    writer.endObject();
  }

  /** A throw from the user's function would cost a stream's whole connection. */
  private static int codeOf(RpcException error, Envelope envelope) {
    try {
      return envelope.errorCode(error);
    } catch (RuntimeException | Error e) {
      LOG.warn("The envelope's error codes failed on {}; sending the usual code", error.code(), e);
      return Envelope.STANDARD.errorCode(error);
    }
  }

  /** {@code given} is the detail before it was packed, whose type needs no registry. */
  private void writeDetail(Any detail, Message given, JsonWriter writer) {
    String whole = toJsonOrNull(detail);
    if (whole != null) {
      writer.raw(whole);
      return;
    }
    String fields = given instanceof Any ? null : toJsonOrNull(given);
    if (fields == null || !fields.startsWith("{")) {
      String bytes = Base64.getEncoder().encodeToString(detail.getValue().toByteArray());
      fields = "{" + key("value") + quoted(bytes) + "}";
    }
    String type = key("@type") + quoted(detail.getTypeUrl());
    writer.raw("{" + type + (fields.equals("{}") ? "" : ",") + fields.substring(1));
  }

  private @Nullable String toJsonOrNull(Message message) {
    try {
      return codec.json().toJson(message);
    } catch (JsonException unknownType) {
      return null;
    }
  }
}
