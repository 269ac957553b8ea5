package dev.oneport.http.internal.h1;

import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.ArrayList;
import java.util.List;

/**
 * Cuts a connection's bytes into heads and pieces of bodies, and holds those that its listener is
 * not ready for. Confined to the loop.
 */
final class RequestReader {
  /** Who hears of the requests. */
  interface Listener {
    /** Returns whether to begin another request now. */
    boolean wantsRequest();

    /** Returns true to have the body, which must be of known length, in one piece. */
    boolean onHead(RequestHead head);

    /** Borrows a piece of the body. The last one comes for empty bodies too. */
    void onBody(ByteBuf piece, boolean last);

    /** The head is refused, and the reader has stopped. */
    void onBadHead(HttpMethod method, RpcException cause);

    /** The body is broken, and the reader has stopped. */
    void onBadBody(RpcException cause);
  }

  enum State {
    BETWEEN,
    HEAD,
    SIZED_BODY,
    WHOLE_BODY,
    CHUNKED_BODY,
    STOPPED
  }

  private final ChannelHandlerContext context;
  private final RequestDecoder decoder;
  private final Listener listener;
  private final List<Object> decoded = new ArrayList<>(2);
  private ByteBuf input = Unpooled.EMPTY_BUFFER;
  private State state = State.BETWEEN;
  private long remaining;
  private boolean decoding;

  RequestReader(ChannelHandlerContext context, Limits limits, Listener listener) {
    this.context = context;
    this.listener = listener;
    decoder = new RequestDecoder(limits);
  }

  State state() {
    return state;
  }

  boolean holdsBytes() {
    return input.isReadable();
  }

  /** Takes {@code bytes}, for the next {@link #decode}. */
  void add(ByteBuf bytes) {
    if (!input.isReadable()) {
      input.release();
      input = bytes;
      return;
    }
    if (input.writableBytes() < bytes.readableBytes()) {
      // A new buffer, because bodies may have kept slices of the old one.
      ByteBuf old = input;
      input = Buffers.allocate(2 * old.readableBytes() + bytes.readableBytes()).writeBytes(old);
      old.release();
    }
    input.writeBytes(bytes);
    bytes.release();
  }

  /** Tells the listener of all that it will take. */
  void decode() {
    decoding = true;
    try {
      boolean advanced = true;
      while (advanced && input.isReadable()) {
        advanced =
            switch (state) {
              case BETWEEN -> beginRequest();
              case HEAD -> readHead();
              case SIZED_BODY -> readSizedBody();
              case WHOLE_BODY -> input.readableBytes() >= remaining && readSizedBody();
              case CHUNKED_BODY -> readChunk();
              case STOPPED -> false;
            };
      }
    } finally {
      decoding = false;
      if (state == State.STOPPED || !input.isReadable()) {
        dropInput();
      }
    }
  }

  /** Drops all input from here on. */
  void stop() {
    state = State.STOPPED;
    if (!decoding) {
      dropInput();
    }
  }

  /** Stops, and gives the bytes that have not been decoded. */
  ByteBuf handOver() {
    ByteBuf rest = input.readRetainedSlice(input.readableBytes());
    stop();
    return rest;
  }

  private void dropInput() {
    input.release();
    input = Unpooled.EMPTY_BUFFER;
  }

  private boolean beginRequest() {
    byte first = input.getByte(input.readerIndex());
    if (first == '\r' || first == '\n') {
      input.skipBytes(1); // Some clients end a body with a line break, which begins no request.
      return true;
    }
    if (!listener.wantsRequest()) {
      return false;
    }
    state = State.HEAD;
    return readHead();
  }

  private boolean readHead() {
    decoder.step(context, input, decoded);
    if (decoded.isEmpty()) {
      return false;
    }
    HttpRequest request = (HttpRequest) decoded.get(0);
    boolean decoderExpectsBody = decoded.size() == 1; // Or else an empty last piece follows.
    decoded.clear();
    RequestHead head;
    try {
      head = decoder.check(request);
    } catch (RpcException refusal) {
      ReferenceCountUtil.release(request);
      stop();
      listener.onBadHead(request.method(), refusal);
      return false;
    }
    remaining = head.contentLength();
    if (remaining >= 0 && decoderExpectsBody) {
      // Counting bytes needs no decoder, and no objects around each piece. Netty also expects a
      // body after the headers of an old WebSocket draft, where RFC 9112 has none.
      decoder.reset();
    }
    state = remaining < 0 ? State.CHUNKED_BODY : State.SIZED_BODY;
    if (listener.onHead(head)) {
      state = State.WHOLE_BODY;
    }
    if (remaining == 0 && state != State.STOPPED) {
      deliver(Unpooled.EMPTY_BUFFER, true);
    }
    return true;
  }

  private boolean readSizedBody() {
    int size = (int) Math.min(remaining, input.readableBytes());
    remaining -= size;
    deliver(input.readSlice(size), remaining == 0);
    return true;
  }

  private boolean readChunk() {
    int before = input.readerIndex();
    decoder.step(context, input, decoded);
    try {
      // A step gives two pieces when a chunk is followed by a fault.
      for (int i = 0; i < decoded.size() && state != State.STOPPED; i++) {
        HttpContent piece = (HttpContent) decoded.get(i);
        if (piece.decoderResult().isFailure()) {
          stop();
          listener.onBadBody(decoder.explainChunk(piece.decoderResult().cause()));
        } else {
          deliver(piece.content(), piece instanceof LastHttpContent);
        }
      }
    } finally {
      decoded.forEach(ReferenceCountUtil::release);
      decoded.clear();
    }
    return input.readerIndex() != before;
  }

  private void deliver(ByteBuf piece, boolean last) {
    if (last) {
      state = State.BETWEEN;
    }
    listener.onBody(piece, last);
  }
}
