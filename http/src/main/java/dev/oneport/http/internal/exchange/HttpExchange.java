package dev.oneport.http.internal.exchange;

import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.BodyAccumulator;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.call.ServerConnection;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/**
 * One request and its response. HTTP/1.1 and HTTP/2 extend it, and everything above them sees only
 * this. Confined to the connection's loop, except that the request's head may be read anywhere.
 *
 * <p>The response is one {@link #respond}, or {@link #respondHead}, any number of {@link #write}s
 * and then {@link #end} or {@link #abort}. The wire sets the framing headers, leaves out the body
 * for HEAD, 204 and 304, and deals with a request body that is left unread. Once the exchange is
 * over, further output is dropped and released.
 */
public abstract class HttpExchange {
  /** What serves requests. */
  public interface Handler {
    /** A request's head has come. Its body is held until {@link #listen}. */
    void onRequest(HttpExchange exchange);
  }

  /** What serves one request. It hears nothing after the response has ended. */
  public interface Listener {
    /** Borrows the next piece of the body. The last call comes for empty bodies too. */
    void onBody(ByteBuf piece, boolean last);

    /** {@link #isWritable} has turned true. */
    default void onWritable() {}

    /** The peer has left or reset the stream, and nothing can be sent. */
    void onAbort(RpcException cause);

    /** The body is broken, stalled or over the memory budget. The listener must answer or abort. */
    void onBodyFailed(RpcException cause);

    /** The server has begun to drain. */
    default void onDrain() {}
  }

  private static final AsciiString LOG_ID = AsciiString.cached("log-id");

  private final ServerConnection connection;
  private final String method;
  private final String target;
  private final long contentLength;
  private @Nullable Listener listener;
  private @Nullable BodyAccumulator backlog;
  private boolean paused;
  private boolean bodyMayRest;
  private boolean bodyReceived;
  private boolean bodyDelivered;
  private boolean over;

  protected HttpExchange(
      ServerConnection connection, String method, String target, long contentLength) {
    this.connection = connection;
    this.method = method;
    this.target = target;
    this.contentLength = contentLength;
  }

  public final ServerConnection connection() {
    return connection;
  }

  public final String method() {
    return method;
  }

  /** Returns the path and query as sent, a byte per char; never the absolute form. */
  public final String target() {
    return target;
  }

  /** Returns the body's declared size, 0 if it has none, or -1 if only its end will tell. */
  public final long contentLength() {
    return contentLength;
  }

  public abstract boolean isHttp2();

  /** Returns the values of a lower-case name, joined as {@link Metadata#get} does, or null. */
  public abstract @Nullable CharSequence header(AsciiString name);

  /** Returns a copy of the headers, names in lower case. HTTP/2's authority appears as host. */
  public abstract Metadata copyHeaders();

  /** Returns brpc's {@code log-id} header, or 0 if it is absent or no number. */
  public final long logId() {
    CharSequence id = header(LOG_ID);
    try {
      return id == null ? 0 : Long.parseUnsignedLong(id.toString());
    } catch (NumberFormatException e) {
      return 0;
    }
  }

  /** Asks for the body, which sends 100 Continue if the client waits for that. Call it once. */
  public final void listen(Listener bodyListener) {
    listener = bodyListener;
    if (!over) {
      onListening();
      deliverBacklog();
    }
  }

  /** Holds back the body, and soon its sender. */
  public final void pauseBody() {
    paused = true;
  }

  public final void resumeBody() {
    paused = false;
    deliverBacklog();
  }

  /** Says whether silence is no stall, as between the messages of an HTTP/2 stream. */
  public final void setBodyMayRest(boolean mayRest) {
    bodyMayRest = mayRest;
  }

  /** For the wire: returns whether the sender is held back, or free to be silent. */
  protected final boolean bodyMayRest() {
    return bodyMayRest || paused;
  }

  /** Returns whether the response has ended or can no longer be sent. */
  public final boolean isOver() {
    return over;
  }

  /** Takes {@code body} and sends a whole response, with a Content-Length. */
  public abstract void respond(ResponseHead head, ByteBuf body);

  /** Sends a failure as plain text. */
  public final void respond(RpcException error) {
    respond(ResponseHead.ofError(error), ByteBufUtil.writeUtf8(Buffers.ALLOCATOR, error.text()));
  }

  /** Sends a response that is only a head, as gRPC's trailers-only replies are. */
  public void respondHeadOnly(ResponseHead head) {
    respond(head, Unpooled.EMPTY_BUFFER);
  }

  /** Sends the head of a response whose length is not known. */
  public abstract void respondHead(ResponseHead head);

  /** Takes the next piece of the body. It is always accepted; {@link #isWritable} paces it. */
  public abstract void write(ByteBuf piece);

  /** Ends the body. Only HTTP/2 sends the trailers. */
  public abstract void end(@Nullable HeaderList trailers);

  /** Breaks off the response, so that the client sees that it is incomplete. */
  public abstract void abort();

  /** Returns whether the peer keeps up with the response. */
  public abstract boolean isWritable();

  /**
   * For the wire: returns the Content-Length. A handler may declare it for HEAD, and make no body.
   */
  protected final long lengthOf(ResponseHead head, ByteBuf body) {
    return !body.isReadable() && method.equals("HEAD")
        ? head.headers().declaredLength()
        : body.readableBytes();
  }

  /** For the wire: tells the listener if there is room to write. */
  public final void announceWritable() {
    Listener current = listener();
    if (current != null && isWritable()) {
      current.onWritable();
    }
  }

  /** For the wire: tells the listener that the server has begun to drain. */
  public final void announceDrain() {
    Listener current = listener();
    if (current != null) {
      current.onDrain();
    }
  }

  /** For the wire: somebody wants the body. */
  protected abstract void onListening();

  /** For the wire: so many bytes of the body have been used or dropped, and more may come. */
  protected abstract void onBodyTaken(int bytes);

  /** For the wire: returns whether received bytes wait for the listener. */
  protected final boolean holdsBody() {
    return backlog != null;
  }

  protected final boolean isBodyReceived() {
    return bodyReceived;
  }

  /** For the wire: returns the listener while the exchange lasts, or null. */
  protected final @Nullable Listener listener() {
    return over ? null : listener;
  }

  /** For the wire: borrows the next piece of the request's body. */
  protected final void receive(ByteBuf piece, boolean last) {
    bodyReceived |= last;
    int size = piece.readableBytes();
    if (over || bodyDelivered) {
      onBodyTaken(size);
    } else if (listener != null && !paused && backlog == null) {
      bodyDelivered = last;
      listener.onBody(piece, last);
      onBodyTaken(size);
    } else if (size > 0) {
      hold(piece, size);
    }
  }

  /** For the wire: the rest of the body will not come, and the peer may still be told why. */
  protected final void failBody(RpcException cause) {
    bodyDelivered = true;
    dropBacklog();
    Listener current = listener();
    if (current != null) {
      current.onBodyFailed(cause);
    } else if (!over) {
      respond(cause);
    }
  }

  /** For the wire: the response has ended. */
  protected final void markOver() {
    over = true;
    dropBacklog();
  }

  /** For the wire: the peer is gone. */
  protected final void markAborted(RpcException cause) {
    Listener current = listener();
    markOver();
    if (current != null) {
      current.onAbort(cause);
    }
  }

  private void hold(ByteBuf piece, int size) {
    BodyAccumulator held =
        backlog != null ? backlog : new BodyAccumulator(connection.server().budget());
    backlog = held;
    try {
      held.add(piece, size);
    } catch (RpcException overBudget) {
      failBody(overBudget);
      onBodyTaken(size);
    }
  }

  private void deliverBacklog() {
    BodyAccumulator held = backlog;
    if (listener() == null || paused || bodyDelivered || (held == null && !bodyReceived)) {
      return;
    }
    backlog = null;
    ByteBuf piece = held == null ? Unpooled.EMPTY_BUFFER : held.take();
    try {
      receive(piece, bodyReceived);
    } finally {
      piece.release();
    }
  }

  private void dropBacklog() {
    BodyAccumulator held = backlog;
    if (held != null) {
      backlog = null;
      int size = held.size();
      held.discard();
      onBodyTaken(size);
    }
  }
}
