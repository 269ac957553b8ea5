package dev.oneport.http.internal.h1;

import static java.util.Objects.requireNonNull;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.internal.call.Session;
import dev.oneport.protocol.internal.call.Timeouts;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpMethod;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The server's side of one HTTP/1.1 connection. Pipelined requests are all dispatched as they come,
 * and {@link ResponseQueue} puts their answers in order. Confined to the loop.
 */
final class Http1Session extends ChannelInboundHandlerAdapter
    implements Session, RequestReader.Listener, ResponseQueue.Listener {
  private static final RpcException CLOSED =
      new RpcException(ErrorCode.CANCELLED, "The connection was closed");
  private static final RpcException CUT_SHORT =
      RequestDecoder.refusal(400, "The client stopped sending in the middle of a request");
  private static final long FIRST_PROBE_MILLIS = 100;
  private static final long LAST_PROBE_MILLIS = 12_800;

  private final ServerConnection connection;
  private final HttpExchange.Handler handler;
  private final ResponseQueue queue;
  private final RequestReader reader;

  /** The exchange whose body is arriving. */
  private @Nullable Http1Exchange receiving;

  /** The request whose body is awaited before the switch to HTTP/2. */
  private @Nullable RequestHead upgrading;

  private boolean decoding;
  private boolean paused;

  Http1Session(ServerConnection connection, HttpExchange.Handler handler) {
    this.connection = connection;
    this.handler = handler;
    queue = new ResponseQueue(connection, this);
    reader =
        new RequestReader(connection.pipeline().context(connection), connection.limits(), this);
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object bytes) {
    reader.add((ByteBuf) bytes);
    decode();
  }

  @Override
  public void onResume() {
    decode();
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext ctx) {
    if (ctx.channel().isWritable()) {
      connection.loop().atRoundEnd(this::announceWritable); // Never in the middle of a write.
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    stop();
  }

  @Override
  public void handlerRemoved(ChannelHandlerContext ctx) {
    stop();
  }

  @Override
  public boolean isIdle() {
    return queue.size() == 0
        && (reader.state() == RequestReader.State.STOPPED
            || (reader.state() == RequestReader.State.BETWEEN && !reader.holdsBytes()));
  }

  @Override
  public boolean onDrain() {
    queue.snapshot().forEach(Http1Exchange::announceDrain);
    return false;
  }

  @Override
  public boolean onInputClosed() {
    decode();
    probeAfter(FIRST_PROBE_MILLIS);
    return true;
  }

  @Override
  public void onTimeout(Limit limit, RpcException cause) {
    failRequest(cause);
  }

  @Override
  public boolean wantsRequest() {
    return connection.canTakeMore() && !queue.isFull();
  }

  @Override
  public boolean onHead(RequestHead head) {
    connection.timeouts().awaitNothing();
    boolean draining = connection.isDraining();
    if (head.offersUpgrade()
        && queue.size() == 0
        && !draining
        && H2cUpgrade.accepts(connection, head)) {
      upgrading = head;
      return true;
    }
    Http1Exchange exchange = queue.add(head);
    if (draining) {
      exchange.closeAfterwards();
    }
    receiving = exchange;
    handler.onRequest(exchange);
    return false;
  }

  @Override
  public void onBody(ByteBuf piece, boolean last) {
    Http1Exchange exchange = receiving;
    if (exchange == null) {
      upgrade(requireNonNull(upgrading), piece);
      return;
    }
    if (last) {
      receiving = null;
    }
    exchange.onBody(piece, last);
    if (last && !exchange.keepsAlive()) {
      reader.stop();
    }
  }

  @Override
  public void onBadHead(HttpMethod method, RpcException cause) {
    connection.server().stats().errors().increment();
    queue.add(RequestHead.ofRefused(method)).respond(cause);
  }

  @Override
  public void onBadBody(RpcException cause) {
    Http1Exchange exchange = requireNonNull(receiving);
    receiving = null;
    exchange.onBadBody(cause);
    if (queue.size() == 0) {
      onLastResponse(); // It had been answered already.
    }
  }

  @Override
  public void onRoom() {
    if (!decoding) {
      settle();
    }
  }

  @Override
  public void onLastResponse() {
    connection.closeAfterFlush();
    stop();
  }

  private void decode() {
    decoding = true;
    try {
      reader.decode();
      if (connection.isInputClosed()) {
        failRequest(CUT_SHORT);
      }
    } finally {
      decoding = false;
    }
    settle();
  }

  /** Fails the request that has partly come, if there is one. */
  private void failRequest(RpcException cause) {
    RequestReader.State state = reader.state();
    if (state == RequestReader.State.BETWEEN || state == RequestReader.State.STOPPED) {
      return;
    }
    reader.stop();
    if (receiving != null) {
      onBadBody(cause);
    } else {
      upgrading = null;
      onBadHead(HttpMethod.GET, cause);
    }
  }

  /** Decides whether to read on, what the peer owes, and whether anything is left to do. */
  private void settle() {
    if (upgrading != null && reader.state() == RequestReader.State.STOPPED) {
      return; // The connection is HTTP/2's now.
    }
    // With no bytes waiting, reading goes on even when full, to notice a client that leaves.
    boolean blocked =
        receiving != null
            ? receiving.isBacklogged()
            : reader.state() == RequestReader.State.BETWEEN
                && reader.holdsBytes()
                && queue.isFull();
    if (blocked != paused) {
      paused = blocked;
      connection.setReadPaused(blocked);
    }
    // A timeout closes the connection, so none runs while earlier requests await their answers.
    Timeouts timeouts = connection.timeouts();
    if (upgrading != null || (receiving != null && queue.size() <= 1)) {
      timeouts.awaitBody();
    } else if (reader.state() == RequestReader.State.HEAD && queue.size() == 0) {
      timeouts.awaitHead();
    } else {
      timeouts.awaitNothing();
    }
    if (connection.isInputClosed() && isIdle()) {
      connection.closeAfterFlush();
    }
  }

  private void announceWritable() {
    Http1Exchange first = queue.first();
    if (first != null) {
      first.announceWritable();
    }
  }

  /**
   * A client that has left looks like one that has only shut its sending side, until something is
   * sent to it. So a few harmless bytes go out: the first draws a reset, and the next one fails.
   */
  private void probeAfter(long millis) {
    if (queue.size() > 0 && millis <= LAST_PROBE_MILLIS) {
      connection.loop().eventLoop().schedule(() -> probe(millis), millis, TimeUnit.MILLISECONDS);
    }
  }

  private void probe(long waitedMillis) {
    Http1Exchange first = queue.first();
    if (first != null) {
      first.probe();
      probeAfter(2 * waitedMillis);
    }
  }

  private void upgrade(RequestHead head, ByteBuf body) {
    queue.writer().writeInterim(101, "Connection: Upgrade\r\nUpgrade: h2c\r\n");
    connection.timeouts().awaitNothing();
    ByteBuf following = reader.handOver();
    connection.pipeline().remove(this);
    H2cUpgrade.switchOver(connection, handler, head.message(), body.retain(), following);
  }

  private void stop() {
    receiving = null;
    reader.stop();
    queue.close(CLOSED);
  }
}
