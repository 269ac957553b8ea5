package dev.oneport.protocol.json.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.jsoniter.output.JsonStream;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/**
 * Appends compact UTF-8 JSON to a buffer. It places the commas; the caller keeps names, values and
 * brackets in a legal order. Everything is in the buffer once the outermost value is complete, so
 * there is nothing to close. Confined to one thread.
 *
 * <p>This is the only user of jsoniter's stream. It keeps away from the stream's strings and
 * floats, which lose data, and from its brackets, which read global settings.
 */
public final class JsonWriter {
  private static final int MIN_CHUNK = 64;
  private static final int MAX_CHUNK = 4096;
  private static final int LONG_ROOM = 22; // What the stream asks for before any long.
  private static final int MAX_SHORT_DECIMALS = 6;
  private static final long[] POWERS_OF_TEN = {1, 10, 100, 1_000, 10_000, 100_000, 1_000_000};
  private static final byte[] TRUE = "true".getBytes(UTF_8);
  private static final byte[] FALSE = "false".getBytes(UTF_8);
  private static final byte[] NULL = "null".getBytes(UTF_8);
  private static final byte[] REPLACEMENT_CHARACTER = "\ufffd".getBytes(UTF_8);

  private final JsonStream stream;
  private final int chunkSize;
  private int room; // Never more than the free space in the stream's chunk.
  private int depth;
  private boolean needsComma;

  /** Borrows {@code out} for as long as the writer is used. */
  public JsonWriter(ByteBuf out) {
    this(out, 512);
  }

  /** As the other constructor, with a guess at the output's size that saves memory or copies. */
  public JsonWriter(ByteBuf out, int expectedBytes) {
    chunkSize = Math.max(MIN_CHUNK, Math.min(MAX_CHUNK, expectedBytes));
    room = chunkSize;
    stream = new JsonStream(new Sink(out), chunkSize);
  }

  /** Opens an object. */
  public JsonWriter beginObject() {
    return open('{');
  }

  /** Closes the innermost object. */
  public JsonWriter endObject() {
    return close('}');
  }

  /** Opens an array. */
  public JsonWriter beginArray() {
    return open('[');
  }

  /** Closes the innermost array. */
  public JsonWriter endArray() {
    return close(']');
  }

  /** Writes the key of the next value. */
  public JsonWriter name(String name) {
    return string(name).asName();
  }

  /** Makes the string that was just written the key of the next value. */
  public JsonWriter asName() {
    put(':');
    needsComma = false;
    return this;
  }

  /** Writes a key that already has its quotes, escapes and colon. */
  public JsonWriter rawName(byte[] quotedNameAndColon) {
    separate();
    put(quotedNameAndColon, 0, quotedNameAndColon.length);
    needsComma = false;
    return this;
  }

  /** Writes a string. Only quotes, backslashes and control characters are escaped. */
  public JsonWriter string(String value) {
    byte[] utf8 = value.getBytes(UTF_8);
    return string(utf8, 0, utf8.length);
  }

  /** Writes a string from UTF-8 bytes; each malformed byte becomes U+FFFD. */
  public JsonWriter string(byte[] utf8, int from, int to) {
    separate();
    put('"');
    int unwritten = from;
    int at = Utf8Scan.skipPlain(utf8, from, to);
    while (at < to) {
      int next = Utf8Scan.skipMultiByte(utf8, at, to);
      if (next == at) {
        put(utf8, unwritten, at);
        putEscaped(utf8[at]);
        unwritten = ++next;
      }
      at = Utf8Scan.skipPlain(utf8, next, to);
    }
    put(utf8, unwritten, to);
    put('"');
    return endValue();
  }

  /** Writes a 64-bit integer, optionally as unsigned or inside a string. */
  public JsonWriter integer(long value, boolean unsigned, boolean quoted) {
    separate();
    if (quoted) {
      put('"');
    }
    if (unsigned && value < 0) {
      long tens = (value >>> 1) / 5;
      putDigits(tens);
      putDigits(value - tens * 10);
    } else {
      putDigits(value);
    }
    if (quoted) {
      put('"');
    }
    return endValue();
  }

  /** Writes an integer. */
  public JsonWriter number(long value) {
    return integer(value, false, false);
  }

  /** Writes digits that read back as the same double. NaN and the infinities become strings. */
  public JsonWriter number(double value) {
    if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e9) {
      // Both operands are exact, so the quotient is what a reader makes of these digits.
      double millionths = Math.rint(value * 1e6);
      if (millionths / 1e6 == value) {
        return decimal((long) millionths, MAX_SHORT_DECIMALS);
      }
    }
    return floating(Double.toString(value), Double.isFinite(value));
  }

  /** Writes digits that read back as the same float. NaN and the infinities become strings. */
  public JsonWriter number(float value) {
    for (int decimals = 0; decimals <= MAX_SHORT_DECIMALS && value != 0; decimals++) {
      double digits = Math.rint((double) value * (double) POWERS_OF_TEN[decimals]);
      if (Math.abs(digits) < 0x1p24 && (float) digits / (float) POWERS_OF_TEN[decimals] == value) {
        return decimal((long) digits, decimals);
      }
    }
    return floating(Float.toString(value), Float.isFinite(value));
  }

  /** Writes true or false. */
  public JsonWriter bool(boolean value) {
    return raw(value ? TRUE : FALSE);
  }

  /** Writes null. */
  public JsonWriter nullValue() {
    return raw(NULL);
  }

  /** Writes a value that is JSON already, unchecked. */
  public JsonWriter raw(String json) {
    return raw(json.getBytes(UTF_8));
  }

  /** Writes a value that is JSON already, unchecked. Borrows {@code json}; moves no index. */
  public JsonWriter raw(ByteBuf json) {
    return raw(ByteBufUtil.getBytes(json));
  }

  /** Writes a value that is JSON already, unchecked. */
  public JsonWriter raw(byte[] json) {
    separate();
    put(json, 0, json.length);
    return endValue();
  }

  private JsonWriter open(char bracket) {
    separate();
    put(bracket);
    depth++;
    needsComma = false;
    return this;
  }

  private JsonWriter close(char bracket) {
    if (depth == 0) {
      throw new IllegalStateException("No object or array is open");
    }
    put(bracket);
    depth--;
    return endValue();
  }

  private void separate() {
    if (needsComma) {
      put(',');
    }
  }

  private JsonWriter endValue() {
    needsComma = depth > 0;
    if (depth == 0) {
      flush();
    }
    return this;
  }

  /** Writes {@code digits / 10^decimals} with no trailing zero, but at least one decimal. */
  private JsonWriter decimal(long digits, int decimals) {
    separate();
    if (digits < 0) {
      put('-');
    }
    long scale = POWERS_OF_TEN[decimals];
    putDigits(Math.abs(digits) / scale);
    put('.');
    int millionths =
        (int) ((Math.abs(digits) % scale) * POWERS_OF_TEN[MAX_SHORT_DECIMALS - decimals]);
    do {
      put('0' + millionths / 100_000);
      millionths = (millionths % 100_000) * 10;
    } while (millionths != 0);
    return endValue();
  }

  /** Respells the JDK's 1.0E-9 as 1e-9, which is how JSON's other writers put it. */
  private JsonWriter floating(String jdkText, boolean finite) {
    return finite ? raw(jdkText.replace(".0E", "e").replace('E', 'e')) : string(jdkText);
  }

  private void putEscaped(byte special) {
    if (special < 0) {
      put(REPLACEMENT_CHARACTER, 0, REPLACEMENT_CHARACTER.length);
      return;
    }
    put('\\');
    int shortForm = "\"\\\n\r\t\b\f".indexOf(special);
    if (shortForm >= 0) {
      put("\"\\nrtbf".charAt(shortForm));
    } else {
      put('u');
      put('0');
      put('0');
      put('0' + (special >> 4));
      put(Character.forDigit(special & 0xf, 16));
    }
  }

  private void put(int ascii) {
    reserve(1);
    try {
      stream.write(ascii);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void put(byte[] bytes, int from, int to) {
    reserve(to - from);
    try {
      stream.write(bytes, from, to - from);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private void putDigits(long value) {
    reserve(LONG_ROOM);
    try {
      stream.writeVal(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Flushes in good time, as the stream doubles its chunk whenever it finds it full. */
  private void reserve(int bytes) {
    if (bytes > room) {
      flush();
    }
    room -= bytes;
  }

  private void flush() {
    room = chunkSize;
    try {
      stream.flush();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static final class Sink extends OutputStream {
    private final ByteBuf out;

    Sink(ByteBuf out) {
      this.out = out;
    }

    @Override
    public void write(int oneByte) {
      out.writeByte(oneByte);
    }

    @Override
    public void write(byte[] bytes, int from, int length) {
      if (length > out.writableBytes()) {
        // Netty grows large buffers by a fixed step, which would make the copying quadratic.
        out.ensureWritable(Math.min(out.writerIndex() / 2, out.maxWritableBytes()));
      }
      out.writeBytes(bytes, from, length);
    }
  }
}
