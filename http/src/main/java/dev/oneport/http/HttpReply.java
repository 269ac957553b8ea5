package dev.oneport.http;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.internal.option.Checks;

/** A whole response that a hook gives in place of the server's. Immutable. */
public final class HttpReply {
  private final int status;
  private final Metadata headers;
  private final ByteString body;

  private HttpReply(int status, Metadata headers, ByteString body) {
    this.status = status;
    this.headers = headers;
    this.body = body;
  }

  /** Returns a reply with a status from 200 to 599, and no headers or body. */
  public static HttpReply of(int status) {
    return new HttpReply(Checks.httpStatus(status), new Metadata(), ByteString.EMPTY);
  }

  /** Returns a copy with one more header. */
  public HttpReply withHeader(String name, String value) {
    return new HttpReply(status, headers().add(name, value), body);
  }

  /** Returns a copy with all of these headers too. */
  public HttpReply withHeaders(Metadata more) {
    Metadata all = headers();
    more.forEach(all::add);
    return new HttpReply(status, all, body);
  }

  /** Returns a copy with this body. */
  public HttpReply withBody(String contentType, ByteString bytes) {
    return new HttpReply(
        status, headers().set("content-type", contentType), requireNonNull(bytes, "bytes"));
  }

  /** Returns a copy with this text, as UTF-8, for its body. */
  public HttpReply withBody(String contentType, String text) {
    return withBody(contentType, ByteString.copyFromUtf8(text));
  }

  /** Returns the status. */
  public int status() {
    return status;
  }

  /** Returns a copy of the headers. */
  public Metadata headers() {
    Metadata copy = new Metadata();
    headers.forEach(copy::add);
    return copy;
  }

  /** Returns the body. */
  public ByteString body() {
    return body;
  }
}
