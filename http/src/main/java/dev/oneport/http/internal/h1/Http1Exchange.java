package dev.oneport.http.internal.h1;

import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerConnection;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelOption;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One request of an HTTP/1.1 connection. Its response is held until all earlier ones have been
 * written. Confined to the loop.
 */
final class Http1Exchange extends HttpExchange {
  /** Up to this much of an unwanted body is read and dropped, to keep the connection. */
  private static final long MAX_SKIPPED_BYTES = 256 << 10;

  /** Where a request with {@code Expect: 100-continue} stands. */
  private enum Continue {
    NOT_NEEDED,
    AWAITED,
    DUE
  }

  private final ResponseQueue queue;
  private final RequestHead request;
  private Continue expectation;
  private boolean keepAlive;
  private boolean hasTurn;
  private long unreadBytes;
  private @Nullable ResponseHead head;

  /** The response body's length, or one of {@link ResponseWriter}'s stand-ins. */
  private long length;

  private boolean sendsBody;
  private boolean broken;
  private @Nullable List<ByteBuf> held;
  private long heldBytes;

  Http1Exchange(ServerConnection connection, ResponseQueue queue, RequestHead request) {
    super(
        connection,
        request.message().method().name(),
        request.message().uri(),
        request.contentLength());
    this.queue = queue;
    this.request = request;
    keepAlive = request.keepAlive();
    expectation = request.expectsContinue() ? Continue.AWAITED : Continue.NOT_NEEDED;
    unreadBytes = request.contentLength() < 0 ? Long.MAX_VALUE : request.contentLength();
  }

  @Override
  public boolean isHttp2() {
    return false;
  }

  @Override
  public @Nullable CharSequence header(AsciiString name) {
    Iterator<? extends CharSequence> values =
        request.message().headers().valueCharSequenceIterator(name);
    if (!values.hasNext()) {
      return null;
    }
    CharSequence first = values.next();
    return values.hasNext() ? copyHeaders().get(name.toString()) : first;
  }

  @Override
  public Metadata copyHeaders() {
    Metadata copy = new Metadata();
    for (Map.Entry<String, String> header : request.message().headers()) {
      copy.add(header.getKey().toLowerCase(Locale.ROOT), header.getValue());
    }
    return copy;
  }

  @Override
  public void respond(ResponseHead response, ByteBuf body) {
    if (isOver()) {
      body.release();
      return;
    }
    closeUnlessBodyIsSkippable();
    begin(response, lengthOf(response, body));
    write(body);
    finish();
  }

  @Override
  public void respondHead(ResponseHead response) {
    if (isOver()) {
      return;
    }
    keepAlive &= !request.isHttp10() && expectation != Continue.AWAITED;
    begin(response, request.isHttp10() ? ResponseWriter.UNFRAMED : ResponseWriter.CHUNKED);
  }

  @Override
  public void write(ByteBuf piece) {
    if (isOver() || !sendsBody) {
      piece.release();
    } else if (hasTurn) {
      queue.writer().writeBody(piece, length == ResponseWriter.CHUNKED);
    } else {
      held = held != null ? held : new ArrayList<>(1);
      held.add(piece);
      heldBytes += piece.readableBytes();
      queue.countHeld(piece.readableBytes());
    }
  }

  @Override
  public void end(@Nullable HeaderList trailers) {
    if (!isOver()) {
      closeUnlessBodyIsSkippable();
      finish();
    }
  }

  @Override
  public void abort() {
    if (!isOver()) {
      keepAlive = false;
      broken = true;
      finish();
    }
  }

  @Override
  public boolean isWritable() {
    return hasTurn && connection().channel().isWritable();
  }

  @Override
  protected void onListening() {
    if (expectation == Continue.AWAITED && head == null) {
      expectation = Continue.DUE;
      if (hasTurn) {
        sendContinue();
      }
    }
  }

  @Override
  protected void onBodyTaken(int bytes) {
    queue.onRoom();
  }

  int headBytes() {
    return request.bytes();
  }

  /** Returns whether another request may follow this one. */
  boolean keepsAlive() {
    return keepAlive;
  }

  /** Makes this the connection's last request. */
  void closeAfterwards() {
    keepAlive = false;
  }

  /** Returns whether the body's listener is behind. */
  boolean isBacklogged() {
    return holdsBody();
  }

  /** Borrows a piece of the request's body. */
  void onBody(ByteBuf piece, boolean last) {
    if (expectation == Continue.AWAITED) {
      expectation = Continue.NOT_NEEDED; // The client has stopped waiting.
    }
    unreadBytes = last ? 0 : unreadBytes - piece.readableBytes();
    receive(piece, last);
  }

  void onBadBody(RpcException cause) {
    keepAlive = false;
    failBody(cause);
  }

  /** Nothing more will be sent on the connection. */
  void onClosed(RpcException cause) {
    hasTurn = false;
    takeHeld().forEach(ByteBuf::release);
    markAborted(cause);
  }

  /** All earlier responses have been written. Writes what is held; returns true if that is all. */
  boolean takeTurn() {
    hasTurn = true;
    if (expectation == Continue.DUE) {
      sendContinue();
    }
    if (head != null) {
      sendHead(head);
      for (ByteBuf piece : takeHeld()) {
        queue.writer().writeBody(piece, length == ResponseWriter.CHUNKED);
      }
    }
    if (isOver()) {
      sendEnd();
    }
    return isOver();
  }

  /** Sends a byte that means nothing, if the response has a place for one. */
  void probe() {
    if (head == null) {
      queue.writer().probeBeforeHead();
    } else if (sendsBody && length == ResponseWriter.CHUNKED) {
      queue.writer().probeBeforeChunk();
    }
  }

  private void begin(ResponseHead response, long bodyLength) {
    head = response;
    length = response.allowsBody() ? bodyLength : ResponseWriter.UNFRAMED;
    sendsBody = response.allowsBody() && !method().equals("HEAD");
    if (hasTurn) {
      sendHead(response);
    }
  }

  private void finish() {
    markOver();
    if (hasTurn) {
      sendEnd();
      queue.advance();
    }
  }

  /** A client that was never told to continue may or may not send its body. */
  private void closeUnlessBodyIsSkippable() {
    keepAlive &= unreadBytes <= MAX_SKIPPED_BYTES && expectation != Continue.AWAITED;
  }

  private void sendContinue() {
    expectation = Continue.NOT_NEEDED;
    queue.writer().writeInterim(100, "");
  }

  private void sendHead(ResponseHead response) {
    keepAlive &= !(connection().isDraining() && queue.size() == 1);
    ResponseWriter.Persistence persistence =
        !keepAlive
            ? ResponseWriter.Persistence.CLOSE
            : request.isHttp10()
                ? ResponseWriter.Persistence.KEEP_ALIVE
                : ResponseWriter.Persistence.IMPLIED;
    queue.writer().writeHead(response, length, persistence);
  }

  private void sendEnd() {
    if (!sendsBody) {
      return;
    }
    if (!broken && length == ResponseWriter.CHUNKED) {
      queue.writer().writeLastChunk();
    } else if (broken && length == ResponseWriter.UNFRAMED) {
      // An orderly close would pass for the body's end, so HTTP/1.0 gets a reset.
      connection().channel().config().setOption(ChannelOption.SO_LINGER, 0);
      connection().cut();
    }
  }

  private List<ByteBuf> takeHeld() {
    List<ByteBuf> pieces = held;
    if (pieces == null) {
      return List.of();
    }
    queue.countHeld(-heldBytes);
    held = null;
    heldBytes = 0;
    return pieces;
  }
}
