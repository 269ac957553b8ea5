package dev.oneport.pages.internal.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.HexFormat;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A finished call. Immutable, but for the timeline, to which a late handler may still add.
 *
 * @param traceId the same for all calls that have one request id
 * @param errorCode brpc's, and 0 on success
 */
public record Span(
    long traceId,
    long spanId,
    boolean outgoing,
    String method,
    String protocol,
    String peer,
    String requestId,
    long logId,
    Instant start,
    long latencyMicros,
    long requestBytes,
    long responseBytes,
    int errorCode,
    String errorText,
    Timeline timeline) {

  static long traceIdOf(String requestId) {
    if (requestId.length() == 16 && requestId.chars().allMatch(HexFormat::isHexDigit)) {
      return HexFormat.fromHexDigitsToLong(requestId);
    }
    return requestId.isEmpty()
        ? ThreadLocalRandom.current().nextLong()
        : UUID.nameUUIDFromBytes(requestId.getBytes(UTF_8)).getMostSignificantBits();
  }

  /** Returns {@code OK}, or the error as brpc writes it. */
  public String outcome() {
    return errorCode == 0 ? "OK" : "E" + errorCode + " " + errorText;
  }
}
