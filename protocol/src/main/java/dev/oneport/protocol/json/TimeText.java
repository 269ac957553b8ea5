package dev.oneport.protocol.json;

import dev.oneport.protocol.json.internal.JsonWriter;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;

/**
 * The strings of Timestamp and Duration. An instance is a cursor over one of them. The JDK's
 * formatters are several times slower, and accept more than RFC 3339 does.
 */
final class TimeText {
  private static final String TIMESTAMP =
      "a timestamp such as \"2020-01-02T03:04:05Z\" in the years 1 to 9999";
  private static final String DURATION = "a duration such as \"1.5s\" within 10,000 years";
  private static final long FIRST_SECOND = -62_135_596_800L; // 0001-01-01T00:00:00Z
  private static final long LAST_SECOND = 253_402_300_799L; // 9999-12-31T23:59:59Z
  private static final long MAX_DURATION_SECONDS = 315_576_000_000L;
  private static final int MAX_DURATION_DIGITS = 12;
  private static final int NANO_DIGITS = 9;
  private static final int MAX_NANOS = 999_999_999;
  private static final int MAX_LENGTH = 32;

  private final byte[] text;
  private final int end;
  private int at;

  private TimeText(byte[] text, int from, int to) {
    this.text = text;
    this.at = from;
    this.end = to;
  }

  static void readTimestamp(MessagePlan plan, JsonReader json, WireWriter wire) throws IOException {
    json.readText(TIMESTAMP);
    TimeText in = new TimeText(json.text, json.textStart, json.textEnd);
    try {
      LocalDate date = LocalDate.of(in.part(4, '-'), in.part(2, '-'), in.part(2, 'T'));
      LocalTime time = LocalTime.of(in.part(2, ':'), in.part(2, ':'), (int) in.digits(2, 2));
      int nanos = in.fraction();
      long seconds = date.toEpochSecond(time, ZoneOffset.UTC) - in.zoneSeconds();
      require(in.at == in.end && seconds >= FIRST_SECOND && seconds <= LAST_SECOND);
      wire.numberField(plan.fields[0], seconds);
      wire.numberField(plan.fields[1], nanos);
    } catch (DateTimeException e) {
      throw json.invalid(TIMESTAMP);
    }
  }

  static void readDuration(MessagePlan plan, JsonReader json, WireWriter wire) throws IOException {
    json.readText(DURATION);
    TimeText in = new TimeText(json.text, json.textStart, json.textEnd);
    try {
      long sign = in.take('-') ? -1 : 1;
      long seconds = in.digits(1, MAX_DURATION_DIGITS);
      int nanos = in.fraction();
      require(in.take('s') && in.at == in.end && seconds <= MAX_DURATION_SECONDS);
      wire.numberField(plan.fields[0], sign * seconds);
      wire.numberField(plan.fields[1], sign * nanos);
    } catch (DateTimeException e) {
      throw json.invalid(DURATION);
    }
  }

  static void writeTimestamp(long seconds, int nanos, JsonWriter json) {
    if (seconds < FIRST_SECOND || seconds > LAST_SECOND || nanos < 0 || nanos > MAX_NANOS) {
      throw invalid("Timestamp", seconds, nanos);
    }
    LocalDateTime time = LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC);
    TimeText out = new TimeText(new byte[MAX_LENGTH], 0, MAX_LENGTH);
    out.putDigits(time.getYear(), 4).put('-');
    out.putDigits(time.getMonthValue(), 2).put('-');
    out.putDigits(time.getDayOfMonth(), 2).put('T');
    out.putDigits(time.getHour(), 2).put(':');
    out.putDigits(time.getMinute(), 2).put(':');
    out.putDigits(time.getSecond(), 2).putFraction(nanos).put('Z');
    json.string(out.text, 0, out.at);
  }

  static void writeDuration(long seconds, int nanos, JsonWriter json) {
    if (seconds < -MAX_DURATION_SECONDS
        || seconds > MAX_DURATION_SECONDS
        || Math.abs((long) nanos) > MAX_NANOS
        || Long.signum(seconds) * nanos < 0) {
      throw invalid("Duration", seconds, nanos);
    }
    TimeText out = new TimeText(new byte[MAX_LENGTH], 0, MAX_LENGTH);
    if (seconds < 0 || nanos < 0) {
      out.put('-');
    }
    int width = 1;
    for (long rest = seconds / 10; rest != 0; rest /= 10) {
      width++;
    }
    out.putDigits(Math.abs(seconds), width).putFraction(Math.abs(nanos)).put('s');
    json.string(out.text, 0, out.at);
  }

  private static Fault invalid(String type, long seconds, int nanos) {
    return new Fault("seconds " + seconds + " and nanos " + nanos + " are not a valid " + type);
  }

  private static void require(boolean wellFormed) {
    if (!wellFormed) {
      throw new DateTimeException("malformed");
    }
  }

  private boolean take(char expected) {
    boolean found = at < end && text[at] == expected;
    at += found ? 1 : 0;
    return found;
  }

  private long digits(int min, int max) {
    int from = at;
    long value = 0;
    for (; at < end && at - from < max && text[at] >= '0' && text[at] <= '9'; at++) {
      value = value * 10 + (text[at] - '0');
    }
    require(at - from >= min);
    return value;
  }

  private int part(int width, char separator) {
    int value = (int) digits(width, width);
    require(take(separator));
    return value;
  }

  private int fraction() {
    if (!take('.')) {
      return 0;
    }
    int from = at;
    int nanos = (int) digits(1, NANO_DIGITS);
    for (int width = at - from; width < NANO_DIGITS; width++) {
      nanos *= 10;
    }
    return nanos;
  }

  private int zoneSeconds() {
    if (take('Z')) {
      return 0;
    }
    boolean west = take('-');
    require(west || take('+'));
    int seconds = LocalTime.of(part(2, ':'), (int) digits(2, 2)).toSecondOfDay();
    return west ? -seconds : seconds;
  }

  private TimeText put(char ascii) {
    text[at++] = (byte) ascii;
    return this;
  }

  private TimeText putDigits(long value, int width) {
    long rest = value;
    for (int i = width - 1; i >= 0; i--, rest /= 10) {
      text[at + i] = (byte) ('0' + rest % 10);
    }
    at += width;
    return this;
  }

  /** Writes 0, 3, 6 or 9 decimals. */
  private TimeText putFraction(int nanos) {
    int digits = nanos;
    int width = NANO_DIGITS;
    for (; width > 0 && digits % 1000 == 0; width -= 3) {
      digits /= 1000;
    }
    return width == 0 ? this : put('.').putDigits(digits, width);
  }
}
