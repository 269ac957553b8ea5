package dev.oneport.http.internal.call;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.bvar.Flag;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs plain HTTP traffic while the flag {@code http_verbose} is on, with credentials masked. */
final class VerboseLog {
  private static final Logger LOG = LoggerFactory.getLogger("dev.oneport.http.verbose");

  private static final Flag<Boolean> ON =
      Flag.ofBoolean("http_verbose", false, "Log plain HTTP requests and responses");
  private static final Flag<Integer> MAX_BODY =
      Flag.ofInt(
          "http_verbose_max_body_length",
          512,
          "Bytes of a body that http_verbose logs",
          0,
          1 << 16);

  private static final int MAX_VALUE_CHARS = 1024;
  private static final String MASK = "***";
  private static final String SECRET =
      "(?:authorization|cookie|token|secret|passw|pwd|credential|session|signature|jwt|key|auth\\b)";
  private static final Pattern SECRET_NAME = Pattern.compile(SECRET, Pattern.CASE_INSENSITIVE);

  /** A secret's name, and its value in a query or a form, or in JSON or protobuf text. */
  private static final Pattern SECRET_PAIR =
      Pattern.compile(
          "("
              + SECRET
              + "[\\w.-]{0,64}+(?:=|\"?\\s{0,8}+:\\s{0,8}+))"
              + "(?:\"(?:[^\"\\\\]++|\\\\.?)*+\"?|\\[[^]]*+]?|\\{[^}]*+}?|[^&,}\\s]*+)",
          Pattern.CASE_INSENSITIVE);

  private VerboseLog() {}

  /** Loads this class, so that the flags can be set before the first request. */
  static void defineFlags() {}

  static void request(HttpExchange exchange) {
    if (ON.get()) {
      StringBuilder text = new StringBuilder("\n> ").append(Excerpt.of(exchange.method()));
      text.append(' ').append(masked(exchange.target(), MAX_VALUE_CHARS));
      exchange.copyHeaders().forEach((name, value) -> header("\n> ", name, value, text));
      log("Request", exchange, text);
    }
  }

  /** Borrows {@code body}. */
  static void requestBody(HttpExchange exchange, ByteBuf body) {
    if (ON.get() && body.isReadable()) {
      log("Body of request", exchange, "\n> " + describe(body));
    }
  }

  /** Borrows {@code body}. */
  static void response(HttpExchange exchange, ResponseHead head, ByteBuf body) {
    if (ON.get()) {
      StringBuilder text = new StringBuilder("\n< ").append(head.status());
      HeaderList headers = head.headers();
      for (int i = 0; i < headers.size(); i++) {
        header("\n< ", headers.name(i).toString(), headers.value(i).toString(), text);
      }
      if (body.isReadable()) {
        text.append("\n< ").append(describe(body));
      }
      log("Response to request", exchange, text);
    }
  }

  private static void log(String what, HttpExchange exchange, CharSequence text) {
    String id = HexFormat.of().toHexDigits(System.identityHashCode(exchange));
    LOG.info("{} {} from {}{}", what, id, exchange.connection().peer().address(), text);
  }

  private static void header(String prefix, String name, String value, StringBuilder text) {
    text.append(prefix).append(Excerpt.of(name)).append(": ");
    text.append(SECRET_NAME.matcher(name).find() ? MASK : masked(value, MAX_VALUE_CHARS));
  }

  /** Secrets cannot be found in other bytes, so only text is shown. */
  private static String describe(ByteBuf body) {
    int shown = Math.min(body.readableBytes(), MAX_BODY.get());
    String start = body.toString(body.readerIndex(), shown, UTF_8);
    boolean binary =
        start.startsWith("\n")
            || start.startsWith("--") // A multipart form, whose names are far from their values.
            || start.chars().anyMatch(c -> c < ' ' && c != '\t' && c != '\r' && c != '\n');
    return "(" + body.readableBytes() + " bytes)" + (binary ? "" : " " + masked(start, shown));
  }

  private static String masked(String text, int maxChars) {
    return Excerpt.of(SECRET_PAIR.matcher(text).replaceAll("$1" + MASK), maxChars + MASK.length());
  }
}
