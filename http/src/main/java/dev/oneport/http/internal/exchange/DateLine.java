package dev.oneport.http.internal.exchange;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.handler.codec.DateFormatter;
import io.netty.util.AsciiString;
import java.time.Instant;
import java.util.Date;

/** The Date header, formatted once a second. Thread-safe. */
public final class DateLine {
  private static volatile DateLine latest = new DateLine(0);

  private final long second;
  private final AsciiString value;
  private final byte[] bytes;

  private DateLine(long second) {
    this.second = second;
    value = new AsciiString(DateFormatter.format(Date.from(Instant.ofEpochSecond(second))));
    bytes = ("Date: " + value + "\r\n").getBytes(US_ASCII);
  }

  /** Lends the line, with its CRLF. */
  public static byte[] now() {
    return current().bytes;
  }

  /** Returns the header's value alone. */
  public static AsciiString value() {
    return current().value;
  }

  private static DateLine current() {
    long second = System.currentTimeMillis() / 1000;
    DateLine line = latest;
    if (line.second != second) {
      line = new DateLine(second);
      latest = line;
    }
    return line;
  }
}
