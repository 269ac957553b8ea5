package dev.oneport.protocol.internal.baidu;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.BodyAccumulator;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.call.Refusals;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts a connection's bytes into frames, wherever its packets end. Confined to the loop. */
public final class FrameDecoder {
  /** Who gets the frames. */
  public interface Listener {
    /** Returns false to have further bytes held until {@link #resume}. */
    boolean wantsFrame();

    /** Takes the payload and the attachment. */
    void onFrame(RpcMeta meta, ByteBuf payload, ByteBuf attachment);

    /** A frame is over a limit or inconsistent. Its body is skipped, and later frames are good. */
    void onRefused(RpcMeta meta, RpcException cause);

    /** The bytes are not frames any more, and nothing else will be decoded. */
    void onCorrupt(String reason);
  }

  /** What the next bytes are. */
  public enum State {
    /** The start of a frame. */
    BETWEEN,
    HEADER,
    META,
    BODY,
    SKIPPED_BODY,
    CLOSED
  }

  private static final int USUAL_HEAD_BYTES = 128;

  private final Limits limits;
  private final long maxBodyBytes;
  private final long maxMetaBytes;
  private final Listener listener;
  private final BodyAccumulator body;
  private final ArrayDeque<ByteBuf> held = new ArrayDeque<>(2);
  private State state = State.BETWEEN;
  private byte[] head = new byte[USUAL_HEAD_BYTES];
  private int headFill;
  private int metaBytes;
  private long bodyLeft;
  private @Nullable RpcMeta meta;

  public FrameDecoder(Limits limits, MemoryBudget budget, Listener listener) {
    this.limits = limits;
    this.listener = listener;
    maxBodyBytes = limits.get(Limit.MAX_BODY_BYTES);
    maxMetaBytes = limits.get(Limit.MAX_HEADER_BYTES);
    body = new BodyAccumulator(budget);
  }

  public State state() {
    return state;
  }

  /** Returns whether bytes wait for {@link #resume}. */
  public boolean holdsBytes() {
    return !held.isEmpty();
  }

  /** Returns whether the current frame has been, or is sure to be, refused. */
  public boolean isRefusing() {
    return state == State.SKIPPED_BODY || (state == State.META && bodyLeft > maxBodyBytes);
  }

  /** Takes the next bytes. */
  public void decode(ByteBuf in) {
    held.add(in);
    resume();
  }

  /** Decodes what is held, for as long as the listener wants frames. */
  public void resume() {
    ByteBuf in;
    while ((in = held.peek()) != null) {
      if (state == State.CLOSED || !in.isReadable()) {
        held.remove().release();
      } else if (state != State.BETWEEN || listener.wantsFrame()) {
        step(in);
      } else {
        return;
      }
    }
  }

  /** Releases all that is held. */
  public void close() {
    state = State.CLOSED;
    body.discard();
    resume();
  }

  private void step(ByteBuf in) {
    if (state == State.BETWEEN || state == State.HEADER) {
      state = State.HEADER;
      if (fill(in, Frames.HEADER_BYTES)) {
        readHeader();
      }
    }
    if (state == State.META && fill(in, metaBytes)) {
      readMeta();
    }
    if (state == State.BODY) {
      readBody(in, requireNonNull(meta));
    } else if (state == State.SKIPPED_BODY) {
      int length = (int) Math.min(bodyLeft, in.readableBytes());
      in.skipBytes(length);
      bodyLeft -= length;
      state = bodyLeft == 0 ? State.BETWEEN : state;
    }
  }

  /** Copies toward {@code wanted} bytes in the array, which grows only for bytes that have come. */
  private boolean fill(ByteBuf in, int wanted) {
    int length = Math.min(wanted - headFill, in.readableBytes());
    if (headFill + length > head.length) {
      head = Arrays.copyOf(head, Math.max(headFill + length, 2 * head.length));
    }
    in.readBytes(head, headFill, length);
    headFill += length;
    if (headFill < wanted) {
      return false;
    }
    headFill = 0;
    return true;
  }

  private void readHeader() {
    ByteBuffer header = ByteBuffer.wrap(head);
    long bodySize = Integer.toUnsignedLong(header.getInt(4));
    long metaSize = Integer.toUnsignedLong(header.getInt(8));
    if (header.getInt(0) != Frames.MAGIC) {
      corrupt("A frame does not start with PRPC");
    } else if (metaSize > bodySize) {
      corrupt("meta_size=" + metaSize + " is larger than body_size=" + bodySize);
    } else if (metaSize > maxMetaBytes) {
      corrupt("meta_size=" + metaSize + " is above " + limits.describe(Limit.MAX_HEADER_BYTES));
    } else {
      metaBytes = (int) metaSize;
      bodyLeft = bodySize - metaSize;
      state = State.META;
    }
  }

  private void readMeta() {
    RpcMeta parsed;
    try {
      parsed = RpcMeta.parse(head, 0, metaBytes);
    } catch (IOException e) {
      corrupt("A frame's meta is not an RpcMeta");
      return;
    }
    if (head.length > 8 * USUAL_HEAD_BYTES) {
      head = new byte[USUAL_HEAD_BYTES];
    }
    if (bodyLeft > maxBodyBytes) {
      refuse(parsed, Refusals.tooLarge(limits, bodyLeft));
    } else if (parsed.attachmentSize < 0 || parsed.attachmentSize > bodyLeft) {
      refuse(
          parsed,
          new RpcException(
              ErrorCode.BAD_REQUEST,
              "attachment_size="
                  + parsed.attachmentSize
                  + " does not fit in the "
                  + bodyLeft
                  + " bytes after the meta"));
    } else {
      meta = parsed;
      state = State.BODY;
    }
  }

  private void readBody(ByteBuf in, RpcMeta current) {
    int length = (int) Math.min(bodyLeft, in.readableBytes());
    if (length == bodyLeft && body.size() == 0) {
      emit(current, in, length);
      return;
    }
    try {
      body.add(in, length);
    } catch (RpcException overBudget) {
      body.discard();
      refuse(current, overBudget);
      return;
    }
    bodyLeft -= length;
    if (bodyLeft == 0) {
      ByteBuf whole = body.take();
      try {
        emit(current, whole, whole.readableBytes());
      } finally {
        whole.release();
      }
    }
  }

  private void emit(RpcMeta current, ByteBuf source, int length) {
    int attached = current.attachmentSize;
    ByteBuf payload = source.readRetainedSlice(length - attached);
    ByteBuf attachment = attached == 0 ? Unpooled.EMPTY_BUFFER : source.readRetainedSlice(attached);
    meta = null;
    state = State.BETWEEN;
    listener.onFrame(current, payload, attachment);
  }

  private void refuse(RpcMeta current, RpcException cause) {
    meta = null;
    state = State.SKIPPED_BODY;
    listener.onRefused(current, cause);
  }

  private void corrupt(String reason) {
    state = State.CLOSED;
    listener.onCorrupt(reason);
  }
}
