package dev.oneport.http.internal.media;

import dev.oneport.http.internal.form.HeaderValue;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.util.AsciiString;
import java.nio.charset.Charset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads Content-Type values. */
public final class MediaTypes {
  public static final String JSON = "application/json";
  public static final String FORM = "application/x-www-form-urlencoded";
  public static final String OCTETS = "application/octet-stream";

  private MediaTypes() {}

  /** Returns the type and subtype in lower case, without parameters. */
  public static String essence(CharSequence contentType) {
    String text = contentType.toString();
    int end = text.indexOf(';');
    return (end < 0 ? text : text.substring(0, end)).strip().toLowerCase(Locale.ROOT);
  }

  /**
   * Returns the declared charset, or null if there is none.
   *
   * @throws RpcException if this JVM does not know it
   */
  public static @Nullable Charset charset(@Nullable CharSequence contentType) {
    String name =
        contentType == null || AsciiString.indexOf(contentType, ';', 0) < 0
            ? null
            : HeaderValue.parse(contentType.toString()).parameter("charset");
    try {
      return name == null || name.isEmpty() ? null : Charset.forName(name);
    } catch (IllegalArgumentException e) {
      throw new RpcException(
          ErrorCode.UNSUPPORTED_ENCODING, "Unknown charset " + Excerpt.of(name) + "; send UTF-8");
    }
  }
}
