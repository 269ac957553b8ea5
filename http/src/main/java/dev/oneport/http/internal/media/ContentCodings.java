package dev.oneport.http.internal.media;

import dev.oneport.bvar.Flag;
import dev.oneport.http.Compressor;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.codec.Compressors;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Content-Encoding in both directions. Buffers are borrowed, and results given. Thread-safe. */
public final class ContentCodings {
  private static final Flag<Integer> THRESHOLD =
      Flag.ofInt(
          "http_body_compress_threshold",
          512,
          "HTTP responses of fewer bytes are not compressed",
          0,
          Integer.MAX_VALUE);

  private static final String GZIP = "gzip";

  private final Map<String, Compressor> added = new LinkedHashMap<>();
  private final Set<String> offered = new LinkedHashSet<>();
  private final Limits limits;

  ContentCodings(List<Compressor> compressors, Limits limits) {
    this.limits = limits;
    for (Compressor compressor : compressors) {
      String token = compressor.encoding().toLowerCase(Locale.ROOT);
      if (!token.matches("[a-z0-9][a-z0-9._+-]*") || token.equals("identity")) {
        throw new IllegalArgumentException(
            "A compressor's encoding must be a token such as zstd, got \"" + token + '"');
      }
      Compressor earlier = added.put(token, compressor);
      if (earlier != null) {
        throw new IllegalArgumentException(
            "The compressors %s and %s both take %s; remove one"
                .formatted(earlier.getClass().getName(), compressor.getClass().getName(), token));
      }
    }
    offered.addAll(added.keySet());
    offered.add(GZIP);
  }

  /** Returns the built-in compression that a Content-Encoding names, or NONE. */
  public static Compression builtIn(@Nullable CharSequence coding) {
    if (coding == null) {
      return Compression.NONE;
    }
    return switch (MediaTypes.essence(coding)) {
      case GZIP, "x-gzip" -> Compression.GZIP;
      case "deflate" -> Compression.ZLIB;
      default -> Compression.NONE;
    };
  }

  /** Returns whether a body of this size is compressed when both sides want that. */
  public static boolean isWorthCompressing(int bytes) {
    return bytes > 0 && bytes >= THRESHOLD.get();
  }

  /**
   * Undoes a request's coding. {@code reserve} hears of each growth beforehand.
   *
   * @throws RpcException if the coding is unknown, or the bytes are corrupt or too many
   */
  public ByteBuf decode(CharSequence coding, ByteBuf packed, IntConsumer reserve) {
    String token = MediaTypes.essence(coding);
    if (!packed.isReadable() || token.isEmpty() || token.equals("identity")) {
      return packed.retainedSlice();
    }
    Compressor compressor = added.get(token);
    if (compressor != null) {
      try (InputStream plain = compressor.decompress(new ByteBufInputStream(packed.duplicate()))) {
        return Compressors.readBounded(plain, limits, reserve);
      } catch (IOException e) {
        throw new RpcException(
            ErrorCode.BAD_REQUEST,
            "The body is not valid " + token + ": " + Excerpt.of(String.valueOf(e.getMessage())));
      }
    }
    Compression compression = builtIn(token);
    if (compression == Compression.NONE) {
      throw new RpcException(
          ErrorCode.UNSUPPORTED_ENCODING,
          "Unknown Content-Encoding " + Excerpt.of(token) + "; send none, or one of " + offered);
    }
    return Compressors.decompress(compression, packed, limits, reserve);
  }

  /** Returns the coding that the client likes best, or null if it takes none of ours. */
  public @Nullable String choose(@Nullable CharSequence acceptEncoding) {
    Preferences wanted = new Preferences(acceptEncoding);
    String best = null;
    double bestQuality = 0;
    for (String token : offered) {
      if (wanted.ofCoding(token) > bestQuality) {
        best = token;
        bestQuality = wanted.ofCoding(token);
      }
    }
    return bestQuality >= wanted.ofName("identity") ? best : null;
  }

  /** Compresses with a coding that {@link #choose} returned. */
  public ByteBuf encode(String coding, ByteBuf plain) {
    Compressor compressor = added.get(coding);
    if (compressor == null) {
      return Compressors.compress(Compression.GZIP, plain);
    }
    return Compressors.writeThrough(compressor::compress, plain);
  }
}
