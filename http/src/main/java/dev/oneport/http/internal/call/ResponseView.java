package dev.oneport.http.internal.call;

import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.ProgressiveAttachment;
import dev.oneport.protocol.ServerHttpResponse;
import dev.oneport.protocol.internal.option.Checks;
import dev.oneport.protocol.internal.text.Excerpt;
import org.jspecify.annotations.Nullable;

/** The status that a handler has set. Its headers are the call's response metadata. Confined. */
final class ResponseView implements ServerHttpResponse {
  private final ExchangeCall call;
  private int status = 200;
  private @Nullable String reason;
  private boolean setAfterFailure;

  ResponseView(ExchangeCall call) {
    this.call = call;
  }

  @Override
  public int status() {
    return status;
  }

  @Override
  public void setStatus(int status) {
    this.status = Checks.httpStatus(status);
    reason = null;
    setAfterFailure = call.failed();
  }

  @Override
  public void setStatus(int status, String reason) {
    if (reason.chars().anyMatch(c -> c < ' ' || c > '~')) {
      throw new IllegalArgumentException(
          "A reason phrase must be printable ASCII, got " + Excerpt.of(reason));
    }
    setStatus(status);
    this.reason = reason;
  }

  @Override
  public Metadata headers() {
    return call.responseMetadata();
  }

  @Override
  public ProgressiveAttachment progressiveAttachment() {
    return call.progressiveAttachment();
  }

  @Nullable String reason() {
    return reason;
  }

  boolean wasSetAfterFailure() {
    return setAfterFailure;
  }
}
