package dev.oneport.protocol;

/** The status and headers of an HTTP response. Threading is the {@link Controller}'s. */
public interface ServerHttpResponse {
  /** Returns the status, which starts as 200. */
  int status();

  /** Sets the status, from 200 to 599. */
  void setStatus(int status);

  /** Sets the status and a reason phrase, which only HTTP/1.1 can carry. */
  void setStatus(int status, String reason);

  /** Returns the headers. One that HTTP cannot carry fails the call. */
  Metadata headers();

  /** Sets the Content-Type. */
  default void setContentType(String contentType) {
    headers().set("content-type", contentType);
  }

  /** Answers 302 with this Location. */
  default void redirect(String location) {
    setStatus(302);
    headers().set("location", location);
  }

  /** Makes the body a stream that may outlive the handler. Later calls return the same one. */
  ProgressiveAttachment progressiveAttachment();
}
