package dev.oneport.pages.internal.page;

import dev.oneport.pages.internal.trace.Span;
import dev.oneport.pages.internal.trace.TraceFlags;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.function.Predicate;

/** The filters of brpc's {@code /rpcz}, read from the query. */
final class SpanFilter {
  private SpanFilter() {}

  static Predicate<Span> of(PageRequest request) {
    long latency = request.number("min_latency", 0, 0, Long.MAX_VALUE);
    long requestBytes = request.number("min_request_size", 0, 0, Long.MAX_VALUE);
    long responseBytes = request.number("min_response_size", 0, 0, Long.MAX_VALUE);
    Predicate<Span> filter =
        span ->
            span.latencyMicros() >= latency
                && span.requestBytes() >= requestBytes
                && span.responseBytes() >= responseBytes;
    if (request.has("error_code")) {
      long code = request.number("error_code", 0, Integer.MIN_VALUE, Integer.MAX_VALUE);
      filter = filter.and(span -> span.errorCode() == code);
    }
    if (request.has("log_id")) {
      long id = id(request, "log_id", TraceFlags.HEX_LOG_ID.get() ? 16 : 10);
      filter = filter.and(span -> span.logId() == id);
    }
    if (request.has("trace")) {
      long id = id(request, "trace", 16);
      filter = filter.and(span -> span.traceId() == id);
    }
    if (request.has("span")) {
      long id = id(request, "span", 16);
      filter = filter.and(span -> span.spanId() == id);
    }
    if (request.has("time")) {
      Instant end = time(request.text("time")).plusSeconds(1);
      filter = filter.and(span -> span.start().isBefore(end));
    }
    return filter;
  }

  private static long id(PageRequest request, String parameter, int radix) {
    String given = request.text(parameter);
    try {
      return Long.parseUnsignedLong(given, radix);
    } catch (NumberFormatException e) {
      throw PageRequest.invalid(parameter, radix == 16 ? "a hexadecimal id" : "a number", given);
    }
  }

  private static Instant time(String given) {
    ZoneId zone = ZoneId.systemDefault();
    int dash = given.indexOf('-');
    try {
      LocalDate day =
          dash < 0
              ? LocalDate.now(zone)
              : LocalDate.parse(given.substring(0, dash).replace('/', '-'));
      return day.atTime(LocalTime.parse(given.substring(dash + 1))).atZone(zone).toInstant();
    } catch (DateTimeException e) {
      throw PageRequest.invalid("time", "YYYY/MM/DD-HH:MM:SS or HH:MM:SS", given);
    }
  }
}
