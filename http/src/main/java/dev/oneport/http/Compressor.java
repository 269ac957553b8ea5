package dev.oneport.http;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/**
 * A content coding, chosen by Content-Encoding and Accept-Encoding. Called on handlers' threads,
 * many at once. The server closes the streams, and bounds what it reads from them.
 */
public interface Compressor {
  /** Returns the coding's token, such as {@code zstd}. */
  String encoding();

  /** Returns a stream that writes what it is given to {@code packed}, compressed. */
  OutputStream compress(OutputStream packed) throws IOException;

  /** Returns a stream of the plain bytes. It throws {@link IOException} if they are corrupt. */
  InputStream decompress(InputStream packed) throws IOException;
}
