package dev.oneport.http.internal.media;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Message;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.codec.JsonMessageCodec;
import dev.oneport.protocol.json.JsonException;
import dev.oneport.protocol.json.internal.HttpRuleJson;
import dev.oneport.restful.internal.BindingException;
import dev.oneport.restful.internal.binding.MessageBinder;
import dev.oneport.restful.internal.binding.RuleBinder;
import io.netty.buffer.ByteBuf;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Builds a request from its body and its URL. Bodies are borrowed, with their content coding
 * undone. Faults are an {@link RpcException} or a {@link BindingException}.
 */
public final class BodyReader {
  private BodyReader() {}

  /** For a default URL or a mapped path: the body fills the request, or else the query does. */
  public static Message read(
      ByteBuf body,
      Format format,
      @Nullable CharSequence contentType,
      String rawQuery,
      MessageBinder binder,
      Message prototype) {
    if (!body.isReadable()) {
      Message.Builder request = prototype.newBuilderForType();
      binder.bindQuery(rawQuery, request);
      return complete(request.buildPartial());
    }
    if (format.isForm() && !looksLikeJson(body)) {
      Message.Builder request = prototype.newBuilderForType();
      binder.bindForm(formText(body, contentType), request);
      return complete(request.buildPartial());
    }
    JsonBodies json = format.json();
    Charset charset = json == null ? null : MediaTypes.charset(contentType);
    return json == null || charset == null
        ? format.codec().decode(body, prototype)
        : new JsonMessageCodec(json.codec().json(), charset).decode(body, prototype);
  }

  /**
   * For an HttpRule: puts the body where the rule says.
   *
   * @return the JSON keys for {@link RuleBinder#finish}, or null
   */
  public static @Nullable List<List<String>> readInto(
      Message.Builder request,
      RuleBinder rule,
      ByteBuf body,
      Dialect dialect,
      @Nullable CharSequence contentType) {
    Descriptor type = rule.bodyType();
    if (RawBodies.isRaw(type)) {
      put(RawBodies.of(bodyPrototype(request, rule), contentType, body), request, rule);
      return null;
    }
    if (!body.isReadable()) {
      return null;
    }
    Format format = dialect.requestFormat(contentType, body);
    JsonBodies json = format.json();
    boolean form =
        format.isForm()
            && !looksLikeJson(body)
            && (type != null || body.bytesBefore((byte) '=') >= 0);
    if (json != null && !form) {
      return readJson(request, rule, body, json.parts(), MediaTypes.charset(contentType));
    }
    if (type == null) {
      throw new RpcException(
          ErrorCode.UNSUPPORTED_ENCODING,
          "The body is the field " + rule.rule().body() + ", which only JSON can carry");
    }
    if (form) {
      rule.bindForm(formText(body, contentType), request);
    } else {
      put(format.codec().decodePartial(body, bodyPrototype(request, rule)), request, rule);
    }
    return null;
  }

  private static @Nullable List<List<String>> readJson(
      Message.Builder request,
      RuleBinder rule,
      ByteBuf body,
      HttpRuleJson json,
      @Nullable Charset charset) {
    Message prototype = request.getDefaultInstanceForType();
    FieldDescriptor field = rule.bodyField();
    try {
      request.mergeFrom(
          field == null
              ? json.readPartial(body, charset, prototype)
              : json.readField(body, charset, prototype, field));
      return rule.derivesUpdateMask()
          ? json.keyPaths(body, charset, requireNonNull(rule.bodyType())).stream()
              .map(path -> List.of(path.split("\\.", -1)))
              .toList()
          : null;
    } catch (JsonException e) {
      throw Codecs.undecodable(prototype, "JSON", String.valueOf(e.getMessage()));
    }
  }

  private static Message bodyPrototype(Message.Builder request, RuleBinder rule) {
    FieldDescriptor field = rule.bodyField();
    return (field == null ? request : request.newBuilderForField(field))
        .getDefaultInstanceForType();
  }

  private static void put(Message body, Message.Builder request, RuleBinder rule) {
    FieldDescriptor field = rule.bodyField();
    if (field == null) {
      request.mergeFrom(body);
    } else {
      request.setField(field, body);
    }
  }

  static Message complete(Message request) {
    if (!request.isInitialized()) {
      throw new RpcException(
          ErrorCode.BAD_REQUEST,
          "Required field " + request.findInitializationErrors().get(0) + " is missing");
    }
    return request;
  }

  /** No form starts like this. The last four begin byte order marks, and UTF-16 without one. */
  private static boolean looksLikeJson(ByteBuf body) {
    int keyEnd = body.forEachByte(b -> b != '=' && b != '{');
    if (keyEnd >= 0 && body.getByte(keyEnd) == '{') {
      return true; // Perhaps behind a comment or a shell's quote, which the JSON error will show.
    }
    int first = body.forEachByte(b -> b == ' ' || b == '\t' || b == '\r' || b == '\n');
    return first >= 0
        && switch (body.getUnsignedByte(first)) {
          case '{', '[', '"', 0xef, 0xfe, 0xff, 0 -> true;
          default -> false;
        };
  }

  /** Returns the form with a char per byte, and its escapes in UTF-8. */
  public static String formText(ByteBuf body, @Nullable CharSequence contentType) {
    String form = body.toString(ISO_8859_1);
    int end = form.length();
    while (end > 0 && (form.charAt(end - 1) == '\n' || form.charAt(end - 1) == '\r')) {
      end--; // From a file's last line. A value's own line break would be escaped.
    }
    form = form.substring(0, end);
    Charset charset = MediaTypes.charset(contentType);
    if (charset == null || charset.equals(UTF_8)) {
      return form;
    }
    StringJoiner recoded = new StringJoiner("&");
    for (String pair : form.split("&", -1)) {
      recoded.add(
          Arrays.stream(pair.split("=", 2))
              .map(text -> recode(text, charset))
              .collect(Collectors.joining("=")));
    }
    return recoded.toString();
  }

  private static String recode(String escaped, Charset charset) {
    try {
      ByteBuffer bytes = ISO_8859_1.encode(URLDecoder.decode(escaped, ISO_8859_1));
      return URLEncoder.encode(charset.newDecoder().decode(bytes).toString(), UTF_8);
    } catch (CharacterCodingException | IllegalArgumentException e) {
      throw new BindingException(
          "The form text " + BindingException.quote(escaped) + " is not valid " + charset.name());
    }
  }
}
