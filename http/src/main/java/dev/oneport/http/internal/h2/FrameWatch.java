package dev.oneport.http.internal.h2;

import dev.oneport.protocol.internal.call.Timeouts;
import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameTypes;

/**
 * Follows the frames of the input for what Netty's reader keeps to itself: that the peer has left
 * one unfinished, or has reset a stream that may already be answered.
 */
final class FrameWatch {
  private static final int PREFACE_BYTES = 24;
  private static final int LENGTH_BYTES = 3;

  private final Timeouts timeouts;

  /** What is left of the current frame's payload, which at first is the preface. */
  private int remaining = PREFACE_BYTES;

  /** The last bytes read of a frame's header: at its end the type, the flags and the stream. */
  private long header;

  private int headerBytes;
  private int length;
  private byte type = Http2FrameTypes.SETTINGS;
  private int stream;
  private int newestStream;

  /** Whether another frame must follow the current one: SETTINGS or a CONTINUATION. */
  private boolean continued = true;

  FrameWatch(Timeouts timeouts) {
    this.timeouts = timeouts;
  }

  /**
   * Borrows the connection's next read, moves no index, and tells the timeouts what is awaited.
   * Returns how many streams it both opens and resets.
   */
  int scan(ByteBuf bytes) {
    int olderStreams = newestStream;
    int resets = 0;
    int at = bytes.readerIndex();
    int end = bytes.writerIndex();
    while (at < end) {
      if (remaining > 0) {
        int skipped = Math.min(remaining, end - at);
        at += skipped;
        remaining -= skipped;
      } else if (!readHeader(bytes.getUnsignedByte(at++))) {
        continue;
      } else if (type == Http2FrameTypes.RST_STREAM && stream > olderStreams) {
        resets++;
      }
      if (remaining == 0 && !continued) {
        timeouts.awaitNothing();
      }
    }
    if (remaining > 0 && type == Http2FrameTypes.DATA) {
      timeouts.awaitBody();
    } else if (remaining > 0 || headerBytes > 0 || continued) {
      timeouts.awaitHead();
    }
    return resets;
  }

  /** Returns whether this byte completes the header. */
  private boolean readHeader(short next) {
    header = header << 8 | next;
    if (++headerBytes == LENGTH_BYTES) {
      length = (int) header & 0xff_ffff;
    }
    if (headerBytes < Http2CodecUtil.FRAME_HEADER_LENGTH) {
      return false;
    }
    headerBytes = 0;
    remaining = length;
    type = (byte) (header >> 40);
    stream = (int) header & Integer.MAX_VALUE;
    boolean inHead = type == Http2FrameTypes.HEADERS || type == Http2FrameTypes.CONTINUATION;
    continued = inHead && ((header >> 32) & Http2Flags.END_HEADERS) == 0;
    newestStream = inHead ? Math.max(newestStream, stream) : newestStream;
    return true;
  }
}
