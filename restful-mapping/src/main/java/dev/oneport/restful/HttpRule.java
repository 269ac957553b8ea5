package dev.oneport.restful;

import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One REST binding of a protobuf method: what a {@code google.api.http} option says, given in code.
 * Immutable. For additional bindings, give the method several rules.
 *
 * <pre>{@code
 * HttpRule.get("/v1/{name=shelves/*}")
 * HttpRule.patch("/v1/books/{book.id}").withBody("book")
 * }</pre>
 *
 * <p>In a path template, {@code *} matches one segment and a final {@code **} any number; {@code
 * {field=pattern}} stores what the pattern matched in a request field, and {@code {field}} stores
 * one segment; a last {@code :verb} must match too. Fields that neither the path nor the body fills
 * can be set in the query. The template and the field names are checked when the server starts.
 */
public final class HttpRule {
  private static final String TOKEN_PUNCTUATION = "!#$%&'*+-.^_`|~";

  private final String method;
  private final String path;
  private final String body;
  private final String responseBody;

  private HttpRule(String method, String path, String body, String responseBody) {
    this.method = method;
    this.path = Objects.requireNonNull(path, "path");
    this.body = Objects.requireNonNull(body, "body");
    this.responseBody = Objects.requireNonNull(responseBody, "responseBody");
  }

  /** Returns a rule for GET, which also answers HEAD. */
  public static HttpRule get(String path) {
    return custom("GET", path);
  }

  /** Returns a rule for PUT. */
  public static HttpRule put(String path) {
    return custom("PUT", path);
  }

  /** Returns a rule for POST. */
  public static HttpRule post(String path) {
    return custom("POST", path);
  }

  /** Returns a rule for DELETE. */
  public static HttpRule delete(String path) {
    return custom("DELETE", path);
  }

  /**
   * Returns a rule for PATCH. If its body is a message field and the request has exactly one {@code
   * FieldMask}, that mask lists the fields sent, unless the query gives it.
   */
  public static HttpRule patch(String path) {
    return custom("PATCH", path);
  }

  /**
   * Returns a rule for another HTTP method, taken in upper case, or for all methods with {@code *}.
   *
   * @throws IllegalArgumentException if {@code method} cannot be the name of an HTTP method
   */
  public static HttpRule custom(String method, String path) {
    if (method.isEmpty() || !method.chars().allMatch(HttpRule::isTokenChar)) {
      throw new IllegalArgumentException(
          "The HTTP method must be a name such as OPTIONS, or * for any, got \"" + method + "\"");
    }
    return new HttpRule(method.toUpperCase(Locale.ROOT), path, "", "");
  }

  private static boolean isTokenChar(int c) {
    return c < 0x80 && (Character.isLetterOrDigit(c) || TOKEN_PUNCTUATION.indexOf(c) >= 0);
  }

  /**
   * Returns a copy whose HTTP body fills the named top-level request field, or with {@code *} the
   * whole request, in which case the query is ignored. By default the body is not read.
   */
  public HttpRule withBody(String field) {
    return new HttpRule(method, path, field, responseBody);
  }

  /** Returns a copy that replies with only the named top-level field of the response. */
  public HttpRule withResponseBody(String field) {
    return new HttpRule(method, path, body, field);
  }

  /** Returns the HTTP method, or {@code *} for any. */
  public String method() {
    return method;
  }

  /** Returns the path template. */
  public String path() {
    return path;
  }

  /** Returns the field that the body fills: {@code *} for the whole request, empty for none. */
  public String body() {
    return body;
  }

  /** Returns the response field to send, or the empty string for the whole response. */
  public String responseBody() {
    return responseBody;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof HttpRule rule
        && method.equals(rule.method)
        && path.equals(rule.path)
        && body.equals(rule.body)
        && responseBody.equals(rule.responseBody);
  }

  @Override
  public int hashCode() {
    return Objects.hash(method, path, body, responseBody);
  }

  /** Returns text such as {@code PATCH /v1/books/{book.id} body=book}. */
  @Override
  public String toString() {
    return method
        + " "
        + path
        + (body.isEmpty() ? "" : " body=" + body)
        + (responseBody.isEmpty() ? "" : " response_body=" + responseBody);
  }
}
