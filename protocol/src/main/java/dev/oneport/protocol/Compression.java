package dev.oneport.protocol;

/** How a message is compressed. HTTP and gRPC replies use only gzip, and ignore the others. */
public enum Compression {
  /** Not compressed. */
  NONE,
  /** Snappy's block format. */
  SNAPPY,
  /** RFC 1952. */
  GZIP,
  /** RFC 1950, which HTTP calls deflate. */
  ZLIB
}
