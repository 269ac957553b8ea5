package dev.oneport.protocol;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Everything that a peer can make grow or wait. {@link Limits} holds a value for each. */
public enum Limit {
  /** Bytes in one body or message, before and after decompression. */
  MAX_BODY_BYTES("maxBodyBytes", 64 << 20, 1 << 30),
  /** Bytes in an HTTP request line, or in HTTP/2's {@code :path}. */
  MAX_REQUEST_LINE_BYTES("maxRequestLineBytes", 16 << 10, 1 << 24),
  /** Bytes in all headers of a request, or in a baidu_std frame's meta. */
  MAX_HEADER_BYTES("maxHeaderBytes", 64 << 10, 1 << 24),
  /** Levels of nesting in JSON and protobuf. */
  MAX_NESTING("maxNesting", 100, 200),
  /** Fields and files in one form that a handler reads. */
  MAX_FORM_PARTS("maxFormParts", 1000, 1 << 20),
  /** Open connections. By default seven eighths of the files that the process may open. */
  MAX_CONNECTIONS("maxConnections", OpenFiles.forConnections(), Integer.MAX_VALUE),
  /** Calls in flight on one connection, and HTTP/2 streams. */
  MAX_CALLS_PER_CONNECTION("maxCallsPerConnection", 1024, 1 << 20),
  /** Worker threads, which start only when calls are left waiting. */
  MAX_WORKER_THREADS("maxWorkerThreads", 512, 1 << 16),
  /** Calls that one I/O thread has left waiting for a worker. */
  MAX_QUEUED_CALLS("maxQueuedCalls", 16_384, 1 << 24),
  /** Request bytes held by the whole server. By default a quarter of the heap or direct memory. */
  MAX_BUFFERED_BYTES("maxBufferedBytes", Math.max(Memory.available() / 4, 1 << 20), 1L << 50),
  /** Reply bytes that peers have left unread. By default an eighth of that memory. */
  MAX_UNSENT_BYTES("maxUnsentBytes", Math.max(Memory.available() / 8, 1 << 20), 1L << 50),
  /** How long a new connection may stay silent. */
  FIRST_BYTE_TIMEOUT_MILLIS("firstByteTimeoutMillis", 60_000, Integer.MAX_VALUE),
  /** How long a request's head, or a TLS handshake, may stay unfinished. */
  HEAD_TIMEOUT_MILLIS("headTimeoutMillis", 10_000, Integer.MAX_VALUE),
  /** How long a body may stop arriving, or a peer may stop reading. */
  STALL_TIMEOUT_MILLIS("stallTimeoutMillis", 60_000, Integer.MAX_VALUE),
  /** How long a connection may have no call. */
  IDLE_TIMEOUT_MILLIS("idleTimeoutMillis", 600_000, Integer.MAX_VALUE),
  /** How long closing the server waits for accepted calls. */
  DRAIN_TIMEOUT_MILLIS("drainTimeoutMillis", 30_000, Integer.MAX_VALUE);

  private final String setting;
  private final long defaultValue;
  private final long ceiling;

  Limit(String setting, long defaultValue, long ceiling) {
    this.setting = setting;
    this.defaultValue = defaultValue;
    this.ceiling = ceiling;
  }

  /** Returns the name that error messages and the pages use. */
  public String setting() {
    return setting;
  }

  long defaultValue() {
    return defaultValue;
  }

  long checked(long value) {
    if (value < 1 || value > ceiling) {
      throw new IllegalArgumentException(
          setting + " must be from 1 to " + ceiling + ", got " + value);
    }
    return value;
  }

  private static final class OpenFiles {
    private static final long UNKNOWN = 1 << 20;

    /** Leaves the rest for jars, logs and outgoing connections. The JVM has raised the limit. */
    static long forConnections() {
      try (InputStream limits = new FileInputStream("/proc/self/limits")) {
        Matcher soft =
            Pattern.compile("Max open files +(\\d{1,9}) ")
                .matcher(new String(limits.readAllBytes(), US_ASCII));
        long files = soft.find() ? Long.parseLong(soft.group(1)) : UNKNOWN;
        return files - files / 8;
      } catch (IOException notLinux) {
        return UNKNOWN;
      }
    }
  }

  private static final class Memory {
    static long available() {
      return Math.min(
          Runtime.getRuntime().maxMemory(),
          io.netty.util.internal.PlatformDependent.maxDirectMemory());
    }
  }
}
