package dev.oneport.protocol.json.internal;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Finds the bytes of a JSON string that need attention, eight at a time. */
public final class Utf8Scan {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = ONES << 7;

  private Utf8Scan() {}

  /** Returns the index of the first quote, backslash, control or non-ASCII byte, or {@code to}. */
  public static int skipPlain(byte[] text, int from, int to) {
    int at = from;
    for (; at < to && at <= text.length - Long.BYTES; at += Long.BYTES) {
      long word = (long) WORDS.get(text, at);
      long found = (quotesAndBackslashes(word) | (word - ' ' * ONES) | word) & HIGH_BITS;
      if (found != 0) {
        return Math.min(to, at + firstByte(found));
      }
    }
    while (at < to && text[at] >= ' ' && text[at] != '"' && text[at] != '\\') {
      at++;
    }
    return Math.min(to, at);
  }

  /** Returns the index of the next quote or backslash. One must exist, with seven bytes after. */
  public static int nextQuoteOrBackslash(byte[] text, int from) {
    for (int at = from; ; at += Long.BYTES) {
      long found = quotesAndBackslashes((long) WORDS.get(text, at)) & HIGH_BITS;
      if (found != 0) {
        return at + firstByte(found);
      }
    }
  }

  /** Skips well-formed multi-byte characters; returns {@code from} if none starts there. */
  public static int skipMultiByte(byte[] text, int from, int to) {
    int at = from;
    while (at < to && text[at] < 0) {
      int lead = text[at] & 0xff;
      int length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
      if (lead < 0xc2 || lead > 0xf4 || length > to - at) {
        break;
      }
      // The second byte's range rules out overlong forms, surrogates and values past U+10FFFF.
      int second = text[at + 1] & 0xff;
      if (second < (lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80)
          || second > (lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf)
          || (length > 2 && (text[at + 2] & 0xc0) != 0x80)
          || (length > 3 && (text[at + 3] & 0xc0) != 0x80)) {
        break;
      }
      at += length;
    }
    return at;
  }

  /** Sets the high bit of matching bytes. Borrows can mark later bytes, but never earlier ones. */
  private static long quotesAndBackslashes(long word) {
    long quotes = word ^ ('"' * ONES);
    long backslashes = word ^ ('\\' * ONES);
    return ((quotes - ONES) & ~quotes) | ((backslashes - ONES) & ~backslashes);
  }

  private static int firstByte(long marks) {
    return Long.numberOfTrailingZeros(marks) >>> 3;
  }
}
