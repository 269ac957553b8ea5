package dev.oneport.http.internal.h2;

import dev.oneport.protocol.internal.call.Timeouts;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameTypes;

/**
 * Follows the frame boundaries of the input, which Netty's reader keeps to itself, to tell the
 * connection's timeouts when the peer has left something unfinished.
 */
final class FrameWatch {
  private static final int PREFACE_BYTES = 24;
  private static final int LENGTH_TYPE_FLAGS_BYTES = 5;
  private static final int STREAM_ID_BYTES = 4;

  private final Timeouts timeouts;

  /** What is left of the current frame, which at first is the preface. */
  private int remaining = PREFACE_BYTES;

  private long header;
  private int headerBytes;
  private boolean inData;

  /** Whether another frame must follow the current one: SETTINGS or a CONTINUATION. */
  private boolean continued = true;

  FrameWatch(Timeouts timeouts) {
    this.timeouts = timeouts;
  }

  /** Borrows the next bytes of the connection, and moves no index. */
  void scan(ByteBuf bytes) {
    int at = bytes.readerIndex();
    int end = bytes.writerIndex();
    while (at < end) {
      if (remaining == 0) {
        readHeader(bytes.getUnsignedByte(at++));
        continue;
      }
      int skipped = Math.min(remaining, end - at);
      at += skipped;
      remaining -= skipped;
      if (remaining == 0 && !continued) {
        timeouts.awaitNothing();
      }
    }
    if (remaining > 0 && inData) {
      timeouts.awaitBody();
    } else if (remaining > 0 || headerBytes > 0 || continued) {
      timeouts.awaitHead();
    }
  }

  private void readHeader(short next) {
    header = header << 8 | next;
    if (++headerBytes == LENGTH_TYPE_FLAGS_BYTES) {
      byte type = (byte) (header >> 8);
      remaining = (int) (header >> 16) + STREAM_ID_BYTES;
      inData = type == Http2FrameTypes.DATA;
      continued =
          (type == Http2FrameTypes.HEADERS || type == Http2FrameTypes.CONTINUATION)
              && (header & Http2Flags.END_HEADERS) == 0;
      header = 0;
      headerBytes = 0;
    }
  }
}
