package dev.oneport.http.internal.h1;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.handler.codec.DateFormatter;
import java.time.Instant;
import java.util.Date;

/** The Date header, formatted once a second. Thread-safe. */
final class DateLine {
  private static volatile DateLine latest = new DateLine(0);

  private final long second;
  private final byte[] bytes;

  private DateLine(long second) {
    this.second = second;
    bytes =
        ("Date: " + DateFormatter.format(Date.from(Instant.ofEpochSecond(second))) + "\r\n")
            .getBytes(US_ASCII);
  }

  /** Lends the line, with its CRLF. */
  static byte[] now() {
    long second = System.currentTimeMillis() / 1000;
    DateLine line = latest;
    if (line.second != second) {
      line = new DateLine(second);
      latest = line;
    }
    return line.bytes;
  }
}
