package dev.oneport.http.internal.exchange;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.handler.codec.http.HttpHeaderValidationUtil;
import io.netty.util.AsciiString;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Response headers or trailers that both HTTP versions can carry, names in lower case. Confined.
 */
public final class HeaderList {
  /** These describe one hop or the framing, which only the wire knows. */
  private static final Set<String> RESERVED =
      Set.of(
          "connection",
          "content-length",
          "keep-alive",
          "proxy-connection",
          "te",
          "transfer-encoding",
          "upgrade");

  /** Names at even indexes, each followed by its value. */
  private final ArrayList<AsciiString> entries = new ArrayList<>();

  private long declaredLength;

  /** Appends a header that the server has made itself, unchecked. */
  public HeaderList add(AsciiString name, AsciiString value) {
    entries.add(name);
    entries.add(value);
    return this;
  }

  /**
   * Appends a user's header, unless it is the wire's to set. A value beyond Latin-1 goes as UTF-8.
   *
   * @throws RpcException if HTTP cannot carry it
   */
  public HeaderList addChecked(String name, String value) {
    if (name.isEmpty()
        || !name.chars().allMatch(c -> c < 0x7f)
        || HttpHeaderValidationUtil.validateToken(name) >= 0) {
      throw new RpcException(
          ErrorCode.BAD_RESPONSE, "A response header has the invalid name " + Excerpt.of(name));
    }
    if (value.chars().anyMatch(c -> (c < ' ' && c != '\t') || c == 0x7f)) {
      throw new RpcException(
          ErrorCode.BAD_RESPONSE,
          "The response header " + Excerpt.of(name) + " has a control character in its value");
    }
    String lowerName = name.toLowerCase(Locale.ROOT);
    if (lowerName.equals("content-length") && value.matches("[0-9]{1,18}")) {
      declaredLength = Long.parseLong(value);
    }
    if (RESERVED.contains(lowerName)) {
      return this;
    }
    Charset charset = value.chars().allMatch(c -> c <= 0xff) ? ISO_8859_1 : UTF_8;
    return add(new AsciiString(lowerName), new AsciiString(value.trim().getBytes(charset), false));
  }

  /** Appends each pair as {@link #addChecked} does. */
  public HeaderList addChecked(@Nullable Metadata metadata) {
    if (metadata != null) {
      metadata.forEach(this::addChecked);
    }
    return this;
  }

  /** Appends another list's headers. */
  public HeaderList addAll(HeaderList others) {
    entries.addAll(others.entries);
    declaredLength = Math.max(declaredLength, others.declaredLength);
    return this;
  }

  /** Returns the Content-Length that a user has set, which is not in the list, or 0. */
  public long declaredLength() {
    return declaredLength;
  }

  public int size() {
    return entries.size() / 2;
  }

  public AsciiString name(int index) {
    return entries.get(2 * index);
  }

  public AsciiString value(int index) {
    return entries.get(2 * index + 1);
  }

  /** Returns the first value of a lower-case name, or null. */
  public @Nullable AsciiString get(AsciiString name) {
    for (int i = 0; i < size(); i++) {
      if (name(i).equals(name)) {
        return value(i);
      }
    }
    return null;
  }
}
