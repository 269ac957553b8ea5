package dev.oneport.http.internal.media;

import dev.oneport.http.Envelope;
import dev.oneport.http.HttpOptions;
import dev.oneport.http.Serializer;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.call.ServerContext;
import dev.oneport.protocol.internal.codec.Codecs;
import dev.oneport.protocol.internal.codec.MessageCodec;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.json.JsonCodec;
import dev.oneport.protocol.json.JsonStyle;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The manners of one kind of route: its media types, JSON style, envelope and hooks. Immutable.
 *
 * <p>brpc's routes read an unknown type as JSON, answer in the request's type and fail in plain
 * text. REST routes refuse an unknown type, follow Accept and Accept-Encoding, and fail with a
 * message.
 */
public final class Dialect {
  private static final AsciiString JSON = AsciiString.cached(MediaTypes.JSON);
  private static final AsciiString REST_VARY = AsciiString.cached("Accept, Accept-Encoding");

  private final HttpOptions options;
  private final boolean rest;
  private final ContentCodings codings;
  private final HeaderList commonHeaders = new HeaderList();
  private final Map<String, Format> formats = new LinkedHashMap<>();
  private final JsonBodies json;
  private final Format jsonFormat;
  private final Format octets;

  private Dialect(
      ServerContext server, HttpOptions options, boolean rest, @Nullable Envelope envelope) {
    this.options = options;
    this.rest = rest;
    codings = new ContentCodings(options.compressors(), server.limits());
    if (rest) {
      commonHeaders.add(HttpHeaderNames.VARY, REST_VARY);
    }
    Codecs codecs = server.codecs();
    JsonCodec base = codecs.standardJson().json();
    json = new JsonBodies(base, rest ? options.restJson() : options.brpcJson(), envelope);
    jsonFormat = add(MediaTypes.JSON, json.codec(), json);
    formats.put(
        MediaTypes.FORM, new Format(MediaTypes.JSON, json.codec(), json, true, commonHeaders));
    JsonStyle standardStyle =
        JsonStyle.STANDARD.withRejectUnknownKeys(json.style().rejectUnknownKeys());
    JsonBodies standard = new JsonBodies(base, standardStyle, envelope);
    add("application/proto-json", standard.codec(), standard);
    add("application/proto-text", codecs.text(), null);
    add("application/proto", codecs.binary(), null);
    add("application/protobuf", codecs.binary(), null);
    add("application/x-protobuf", codecs.binary(), null);
    octets = add(MediaTypes.OCTETS, codecs.binary(), null);
    options.serializers().forEach(this::add);
  }

  /** For the server's own pages and services, which users' options and hooks leave alone. */
  public static Dialect ofBuiltins(ServerContext server) {
    return new Dialect(server, HttpOptions.DEFAULT, false, null);
  }

  /** For {@code /Service/Method}. */
  public static Dialect ofDefaultUrls(ServerContext server, HttpOptions options) {
    Envelope envelope = options.envelope();
    boolean wrapped = envelope != null && envelope.coversDefaultUrls();
    return new Dialect(server, options, false, wrapped ? envelope : null);
  }

  /** For mapped paths, and paths that lead nowhere. */
  public static Dialect ofMappings(ServerContext server, HttpOptions options) {
    return new Dialect(server, options, false, options.envelope());
  }

  /** For HttpRules and route groups. */
  public static Dialect ofRest(ServerContext server, HttpOptions options) {
    return new Dialect(server, options, true, options.envelope());
  }

  private Format add(String contentType, MessageCodec codec, @Nullable JsonBodies bodies) {
    Format format = new Format(contentType, codec, bodies, false, commonHeaders);
    formats.put(MediaTypes.essence(contentType), format);
    return format;
  }

  private void add(Serializer serializer) {
    String type = MediaTypes.essence(serializer.contentType());
    String subject = "The serializer " + serializer.getClass().getName();
    if (!type.matches("[\\w.+-]+/[\\w.+-]+")) {
      throw new IllegalArgumentException(
          subject + " needs a content type such as application/xml, got \"" + type + '"');
    }
    Format taken = formats.get(type);
    if (taken != null && taken.json() != null) {
      throw new IllegalArgumentException(
          subject + " cannot replace " + type + "; set a JSON style or a response handler");
    }
    if (taken != null && taken.codec() instanceof SerializerCodec earlier) {
      throw new IllegalArgumentException(
          "%s and %s both take %s; remove one"
              .formatted(subject, earlier.serializer().getClass().getName(), type));
    }
    add(serializer.contentType(), new SerializerCodec(serializer), null);
  }

  public HttpOptions options() {
    return options;
  }

  public boolean isRest() {
    return rest;
  }

  public ContentCodings codings() {
    return codings;
  }

  /** Returns what {@code application/json} means here. */
  public JsonBodies json() {
    return json;
  }

  public Format jsonFormat() {
    return jsonFormat;
  }

  /** Returns the headers that every success has. */
  public HeaderList commonHeaders() {
    return commonHeaders;
  }

  /** Returns the format that a Content-Type names, or else JSON. */
  public Format formatOrJson(@Nullable CharSequence contentType) {
    return contentType == null || JSON.contentEquals(contentType)
        ? jsonFormat
        : formats.getOrDefault(MediaTypes.essence(contentType), jsonFormat);
  }

  /**
   * Returns the format of a request. Borrows {@code body}.
   *
   * @throws RpcException if there is a body, and its type cannot be read
   */
  public Format requestFormat(@Nullable CharSequence contentType, ByteBuf body) {
    if (contentType == null || JSON.contentEquals(contentType)) {
      return jsonFormat;
    }
    String type = MediaTypes.essence(contentType);
    Format format = formats.get(type);
    if (!body.isReadable()) {
      return format == null ? jsonFormat : format;
    }
    if (format != null) {
      // Some clients label any bytes as octets, and brpc reads those as JSON.
      boolean mislabelled = !rest && format == octets && body.getByte(body.readerIndex()) == '{';
      return mislabelled ? jsonFormat : format;
    }
    if (type.isEmpty() || type.endsWith("+json") || !(rest || type.startsWith("multipart/"))) {
      return jsonFormat;
    }
    throw new RpcException(
        ErrorCode.UNSUPPORTED_ENCODING,
        "Cannot read a body of type " + Excerpt.of(type) + "; send one of " + formats.keySet());
  }

  /**
   * Returns the format to answer in: on REST routes the best that Accept names, or the request's.
   */
  public Format responseFormat(Format ofRequest, HttpExchange exchange) {
    CharSequence accept = rest ? exchange.header(HttpHeaderNames.ACCEPT) : null;
    if (accept == null || AsciiString.contentEquals(accept, "*/*")) {
      return ofRequest;
    }
    Preferences wanted = new Preferences(accept);
    String own = MediaTypes.essence(ofRequest.contentType());
    Format best = ofRequest;
    double bestQuality = wanted.ofName(own);
    for (String name : wanted.names()) {
      Format format = formats.get(name);
      double quality = wanted.ofName(name);
      if (format != null && quality > bestQuality && quality >= wanted.ofType(own)) {
        best = format;
        bestQuality = quality;
      }
    }
    return best;
  }

  /** Returns the format that a failure is sent in, or null for plain text. */
  public @Nullable Format errorFormat(HttpExchange exchange) {
    if (!rest && json.envelope() == null) {
      return null;
    }
    Format format =
        responseFormat(formatOrJson(exchange.header(HttpHeaderNames.CONTENT_TYPE)), exchange);
    return rest || format.json() != null ? format : null;
  }

  /** Gives the body of a failure. */
  public static ByteBuf writeError(RpcException error, Format format) {
    JsonBodies bodies = format.json();
    return bodies == null
        ? format.write(StatusMessage.of(error), null)
        : Buffers.filled(out -> bodies.writeError(error, out));
  }
}
