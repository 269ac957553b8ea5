package dev.oneport.protocol;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.ByteString;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Ordered name and value pairs: HTTP headers, gRPC metadata or baidu_std user fields. Names match
 * in any case and may repeat. Each protocol checks what it can carry when it sends them. Not
 * thread-safe.
 */
public final class Metadata {
  private static final String BINARY_SUFFIX = "-bin";

  /** Names at even indexes, each followed by its value. */
  private final ArrayList<String> entries = new ArrayList<>();

  /** Creates empty metadata. */
  public Metadata() {}

  /** Returns the values of a name joined by commas (cookies by semicolons), or null if none. */
  public @Nullable String get(String name) {
    List<String> all = getAll(name);
    return all.isEmpty() ? null : String.join(name.equalsIgnoreCase("cookie") ? "; " : ",", all);
  }

  /** Returns each value of a name. */
  public List<String> getAll(String name) {
    List<String> all = new ArrayList<>();
    for (int i = 0; i < entries.size(); i += 2) {
      if (entries.get(i).equalsIgnoreCase(name)) {
        all.add(entries.get(i + 1));
      }
    }
    return all;
  }

  /**
   * Returns the last value of a {@code -bin} name, decoded, or null if there is none.
   *
   * @throws RpcException if the value is not base64
   */
  public @Nullable ByteString getBinary(String name) {
    String joined = get(binaryName(name));
    if (joined == null) {
      return null;
    }
    try {
      String last = joined.substring(joined.lastIndexOf(',') + 1).strip();
      return ByteString.copyFrom(Base64.getDecoder().decode(last));
    } catch (IllegalArgumentException e) {
      throw new RpcException(ErrorCode.BAD_REQUEST, "The metadata " + name + " is not base64");
    }
  }

  /** Replaces all values of a name. */
  public Metadata set(String name, String value) {
    return remove(name).add(name, value);
  }

  /** Appends a value. */
  public Metadata add(String name, String value) {
    requireNonNull(value, "value");
    entries.add(requireNonNull(name, "name"));
    entries.add(value);
    return this;
  }

  /** Appends bytes, held as base64, under a name that ends in {@code -bin}. */
  public Metadata addBinary(String name, ByteString value) {
    return add(
        binaryName(name), Base64.getEncoder().withoutPadding().encodeToString(value.toByteArray()));
  }

  /** Removes all values of a name. */
  public Metadata remove(String name) {
    for (int i = entries.size() - 2; i >= 0; i -= 2) {
      if (entries.get(i).equalsIgnoreCase(name)) {
        entries.subList(i, i + 2).clear();
      }
    }
    return this;
  }

  /** Returns whether there are no pairs. */
  public boolean isEmpty() {
    return entries.isEmpty();
  }

  /** Visits each pair in order. */
  public void forEach(BiConsumer<String, String> visitor) {
    for (int i = 0; i < entries.size(); i += 2) {
      visitor.accept(entries.get(i), entries.get(i + 1));
    }
  }

  private static String binaryName(String name) {
    int length = BINARY_SUFFIX.length();
    if (!name.regionMatches(true, name.length() - length, BINARY_SUFFIX, 0, length)) {
      throw new IllegalArgumentException(
          "Binary metadata needs a name ending in -bin, got " + name);
    }
    return name;
  }
}
