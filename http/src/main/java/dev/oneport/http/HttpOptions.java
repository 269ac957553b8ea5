package dev.oneport.http;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.internal.option.Lists;
import dev.oneport.protocol.json.JsonStyle;
import dev.oneport.restful.HttpRule;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * How a server answers plain HTTP. None of it touches baidu_std or gRPC. Immutable.
 *
 * <pre>{@code
 * Server.builder().http(HttpOptions.DEFAULT.withEnvelope(Envelope.STANDARD))
 * }</pre>
 */
public final class HttpOptions {
  /** Changes nothing. */
  public static final HttpOptions DEFAULT = new HttpOptions();

  // Written only between copy() and the return of the method that called it.
  private JsonStyle brpcJson = JsonStyle.BRPC;
  private JsonStyle restJson = JsonStyle.STANDARD.withDefaults(true);
  private boolean strictQuery;
  private boolean compressesResponses;
  private List<Map.Entry<String, HttpRule>> rules = List.of();
  private List<Serializer> serializers = List.of();
  private List<Compressor> compressors = List.of();
  private @Nullable HeaderMatcher headerMatcher;
  private @Nullable ResponseHandler responseHandler;
  private @Nullable ErrorHandler errorHandler;
  private @Nullable Envelope envelope;

  private HttpOptions() {}

  /** Returns a copy with another JSON style for {@code /Service/Method} and mapped paths. */
  public HttpOptions withBrpcJson(JsonStyle style) {
    return copy(options -> options.brpcJson = requireNonNull(style, "style"));
  }

  /** Returns a copy with another JSON style for HttpRule routes and route groups. */
  public HttpOptions withRestJson(JsonStyle style) {
    return copy(options -> options.restJson = requireNonNull(style, "style"));
  }

  /** Returns a copy that refuses a query key which names no request field. */
  public HttpOptions withStrictQuery() {
    return copy(options -> options.strictQuery = true);
  }

  /** Returns a copy that compresses responses as if every handler had asked for gzip. */
  public HttpOptions withResponseCompression() {
    return copy(options -> options.compressesResponses = true);
  }

  /** Returns a copy with one more rule for a method, named as {@code pkg.Service.Method}. */
  public HttpOptions withRule(String method, HttpRule rule) {
    return copy(options -> options.rules = Lists.appended(rules, Map.entry(method, rule)));
  }

  /** Returns a copy with one more media type, which may replace a built-in one other than JSON. */
  public HttpOptions withSerializer(Serializer serializer) {
    return copy(options -> options.serializers = Lists.appended(serializers, serializer));
  }

  /** Returns a copy with one more content coding, which is preferred to gzip and later ones. */
  public HttpOptions withCompressor(Compressor compressor) {
    return copy(options -> options.compressors = Lists.appended(compressors, compressor));
  }

  /** Returns a copy that derives each call's metadata and attributes from its headers. */
  public HttpOptions withHeaderMatcher(HeaderMatcher matcher) {
    return copy(options -> options.headerMatcher = requireNonNull(matcher, "matcher"));
  }

  /** Returns a copy that shows each response to {@code handler} before it is serialized. */
  public HttpOptions withResponseHandler(ResponseHandler handler) {
    return copy(options -> options.responseHandler = requireNonNull(handler, "handler"));
  }

  /** Returns a copy that lets {@code handler} word failures. */
  public HttpOptions withErrorHandler(ErrorHandler handler) {
    return copy(options -> options.errorHandler = requireNonNull(handler, "handler"));
  }

  /** Returns a copy that wraps JSON results and failures in one shape. */
  public HttpOptions withEnvelope(Envelope shape) {
    return copy(options -> options.envelope = requireNonNull(shape, "shape"));
  }

  /** Returns the style of default URLs and mapped paths; by default {@link JsonStyle#BRPC}. */
  public JsonStyle brpcJson() {
    return brpcJson;
  }

  /** Returns the style of REST routes; by default the standard one, with zero values. */
  public JsonStyle restJson() {
    return restJson;
  }

  /** Returns whether unknown query keys are refused. */
  public boolean strictQuery() {
    return strictQuery;
  }

  /** Returns whether responses are compressed without the handler's asking. */
  public boolean compressesResponses() {
    return compressesResponses;
  }

  /** Returns the rules given in code, each with its method's full name. */
  public List<Map.Entry<String, HttpRule>> rules() {
    return rules;
  }

  /** Returns the added serializers. */
  public List<Serializer> serializers() {
    return serializers;
  }

  /** Returns the added compressors. */
  public List<Compressor> compressors() {
    return compressors;
  }

  /** Returns the header matcher, or null. */
  public @Nullable HeaderMatcher headerMatcher() {
    return headerMatcher;
  }

  /** Returns the response handler, or null. */
  public @Nullable ResponseHandler responseHandler() {
    return responseHandler;
  }

  /** Returns the error handler, or null. */
  public @Nullable ErrorHandler errorHandler() {
    return errorHandler;
  }

  /** Returns the envelope, or null. */
  public @Nullable Envelope envelope() {
    return envelope;
  }

  private HttpOptions copy(Consumer<HttpOptions> change) {
    HttpOptions copy = new HttpOptions();
    copy.brpcJson = brpcJson;
    copy.restJson = restJson;
    copy.strictQuery = strictQuery;
    copy.compressesResponses = compressesResponses;
    copy.rules = rules;
    copy.serializers = serializers;
    copy.compressors = compressors;
    copy.headerMatcher = headerMatcher;
    copy.responseHandler = responseHandler;
    copy.errorHandler = errorHandler;
    copy.envelope = envelope;
    change.accept(copy);
    return copy;
  }
}
