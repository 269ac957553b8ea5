package dev.oneport.protocol.internal.call;

import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.ThrottledLog;
import dev.oneport.protocol.internal.thread.IoLoop;
import dev.oneport.protocol.wire.Connection;
import dev.oneport.protocol.wire.WireCall;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What every protocol needs of an accepted connection: its open calls, back-pressure, timeouts and
 * ways to close. It sits behind TLS and ahead of the protocol's handlers. Confined to its loop.
 */
public final class ServerConnection extends ChannelInboundHandlerAdapter implements Connection {
  private static final ThrottledLog LOG = new ThrottledLog(ServerConnection.class);
  private static final Session NO_SESSION = new Session() {};
  private static final RpcException PEER_LEFT =
      new RpcException(ErrorCode.CANCELLED, "The connection was closed");

  private final Connections owner;
  private final Channel channel;
  private final boolean internal;
  private final Peer peer;
  private final Traffic traffic = new Traffic();
  private final OpenCalls calls = new OpenCalls();
  private final Timeouts timeouts;
  private final BatchWriter writer;
  private Session session = NO_SESSION;
  private volatile String protocol = "";
  private final AtomicLong heldOutput = new AtomicLong();
  private boolean pausesAtCallLimit = true;
  private boolean readPaused;
  private boolean reading = true;
  private boolean draining;
  private boolean inputClosed;
  private boolean closesWhenIdle;
  private boolean closing;

  /** Adds itself to the end of the pipeline. Pages on the internal port need no credentials. */
  @SuppressWarnings("this-escape") // Last, and on the loop.
  public ServerConnection(Connections owner, Channel channel, boolean internal) {
    this.owner = owner;
    this.channel = channel;
    this.internal = internal;
    SocketAddress remote = channel.remoteAddress();
    peer = new Peer(remote != null ? remote : InetSocketAddress.createUnresolved("unknown", 0));
    timeouts = new Timeouts(owner);
    writer = new BatchWriter(owner.loop, traffic, owner.server.unsentBytes);
    owner.all().add(this);
    channel.closeFuture().addListener(closed -> owner.all().remove(this));
    channel.pipeline().addFirst(new ReadBatcher(owner.loop)).addLast(writer, this);
  }

  public ServerContext server() {
    return owner.server;
  }

  public IoLoop loop() {
    return owner.loop;
  }

  public Channel channel() {
    return channel;
  }

  @Override
  public ChannelPipeline pipeline() {
    return channel.pipeline();
  }

  @Override
  public Limits limits() {
    return owner.server.limits();
  }

  /** Returns whether it came in on the internal port. */
  public boolean isInternal() {
    return internal;
  }

  public Peer peer() {
    return peer;
  }

  public Traffic traffic() {
    return traffic;
  }

  public Timeouts timeouts() {
    return timeouts;
  }

  /** Returns the quickest way to write. Writes through the pipeline pass through it too. */
  public BatchWriter writer() {
    return writer;
  }

  /** Returns the protocol's name, which is empty until it has been sniffed. */
  public String protocol() {
    return protocol;
  }

  public void setProtocol(String name) {
    protocol = name;
  }

  /** Sets who decodes the connection. One that limits its own streams is never paused for that. */
  public void setSession(Session session, boolean limitsItsOwnCalls) {
    this.session = session;
    pausesAtCallLimit = !limitsItsOwnCalls;
    if (draining) {
      draining = false;
      loop().execute(this::drain);
    }
  }

  /** Returns the calls that are unanswered or still hold a thread. */
  public int openCalls() {
    return calls.size();
  }

  public boolean isDraining() {
    return draining || owner.server.phase() == ServerContext.Phase.DRAINING;
  }

  /** Returns whether the peer has shut its sending side. */
  public boolean isInputClosed() {
    return inputClosed;
  }

  /**
   * Returns whether to decode another request. If not, hold the bytes for {@link Session#onResume}.
   */
  public boolean canTakeMore() {
    return reading && !closing;
  }

  /** Stops or resumes reading for a reason of the session's own. */
  public void setReadPaused(boolean paused) {
    readPaused = paused;
    updateReading();
  }

  /** Any thread: is this peer behind, while all peers together have left too much unread? */
  public boolean isOvercrowded() {
    return (!channel.isWritable()
            || heldOutput.get() > channel.config().getWriteBufferHighWaterMark())
        && owner.server.unsentBytes.get() > limits().get(Limit.MAX_UNSENT_BYTES);
  }

  /** Any thread: counts reply bytes that have begun, or ceased, to wait for the socket. */
  public void countHeldOutput(long change) {
    heldOutput.addAndGet(change);
    owner.server.unsentBytes.addAndGet(change);
  }

  @Override
  public void dispatch(WireCall call, ByteBuf payload) {
    new AdaptedCall(this, call, payload).dispatch();
  }

  /**
   * Closes once all that was written is sent. Input is dropped for a moment after that, because
   * closing with bytes unread would reset the connection and could destroy the last reply.
   */
  public void closeAfterFlush() {
    if (closing) {
      return;
    }
    closing = true;
    channel.config().setAutoRead(true);
    pipeline().context(this).writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(sent -> linger());
  }

  private void linger() {
    if (inputClosed || !channel.isActive()) {
      cut();
    } else {
      closesWhenIdle = true;
      peer.endOutput(channel);
      new Farewell(this).cutWhenSilent();
    }
  }

  /** Closes when there is no call and nothing has come for a moment, so that none is on its way. */
  public void closeWhenQuiet() {
    new Farewell(this).closeWhenQuiet();
  }

  /** Closes now, past the protocol, which might wait for its streams. Any thread. */
  public void cut() {
    ChannelHandlerContext own = pipeline().context(this);
    if (own != null) {
      own.close();
    }
  }

  /** Fails the open calls, and cuts once their errors have been written. Any thread. */
  public void abortAndCut(RpcException cause) {
    loop()
        .execute(
            () -> {
              calls.snapshot().forEach(call -> call.abort(cause));
              loop().atRoundEnd(this::cut);
            });
  }

  /** Closes because of a fault, which is logged unless it is the network's. */
  public void fail(Throwable cause) {
    if (!(cause instanceof IOException)) {
      LOG.warn("Closing the {} connection from {}", protocol, peer.address(), cause);
    }
    cut();
  }

  @Override
  public void channelActive(ChannelHandlerContext ctx) {
    ctx.fireChannelActive();
    if (isDraining()) {
      drain();
    }
  }

  @Override
  public void channelRead(ChannelHandlerContext ctx, Object message) {
    ByteBuf bytes = (ByteBuf) message;
    traffic.bytesIn += bytes.readableBytes();
    timeouts.onRead();
    if (closing) {
      bytes.release();
    } else {
      ctx.fireChannelRead(bytes);
    }
  }

  @Override
  public void channelWritabilityChanged(ChannelHandlerContext ctx) {
    writer.countUnsent();
    updateReading();
    ctx.fireChannelWritabilityChanged();
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext ctx, Object event) {
    if (event instanceof ChannelInputShutdownEvent) {
      onInputClosed();
    } else {
      ctx.fireUserEventTriggered(event);
    }
  }

  private void onInputClosed() {
    inputClosed = true;
    if (closing && closesWhenIdle) {
      cut();
    } else if (!closing && !session.onInputClosed()) {
      // A peer that has left looks like one that only waits, so slow calls are given up.
      closesWhenIdle = true;
      new Farewell(this).closeAfterGrace();
      closeIfIdle();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext ctx) {
    closing = true;
    writer.countUnsent();
    ctx.fireChannelInactive();
    calls.snapshot().forEach(call -> call.abandon(PEER_LEFT));
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
    fail(cause);
  }

  void add(ServerCall call) {
    calls.add(call);
    traffic.callsIn++;
    timeouts.onCall();
    if (calls.size() >= owner.server.maxCallsPerConnection) {
      updateReading();
    }
  }

  void remove(ServerCall call) {
    calls.remove(call);
    if (!reading) {
      updateReading();
    }
    if (closesWhenIdle) {
      loop().atRoundEnd(this::closeIfIdle);
    }
  }

  void drain() {
    if (!draining) {
      draining = true;
      calls.snapshot().forEach(ServerCall::announceDrain);
      if (!session.onDrain()) {
        closeWhenQuiet();
      }
    }
  }

  void sweep() {
    traffic.sample(owner.nowMillis);
    writer.countUnsent();
    long progress = writer.progress();
    if (timeouts.isReaderStalled(progress)) {
      noteTimeout(Limit.STALL_TIMEOUT_MILLIS);
      cut();
      return;
    }
    Limit passed = closing ? null : timeouts.passed(reading, isIdle() && progress == 0);
    if (passed != null) {
      noteTimeout(passed);
      session.onTimeout(passed, timeouts.error(passed));
      if (protocol.isEmpty()) {
        cut(); // Nothing was written, and a flush would wait for an unfinished TLS handshake.
      } else {
        closeAfterFlush();
      }
    } else if (!closing) {
      session.onSweep(owner.nowMillis);
    }
  }

  private void noteTimeout(Limit limit) {
    owner.server.stats().timedOutConnections().increment();
    if (limit != Limit.IDLE_TIMEOUT_MILLIS) {
      LOG.warn("Closing the connection from {}: {}", peer.address(), timeouts.error(limit).text());
    }
  }

  boolean isIdle() {
    return calls.size() == 0 && session.isIdle();
  }

  private void closeIfIdle() {
    if (isIdle()) {
      closeAfterFlush();
    }
  }

  private void updateReading() {
    boolean full = pausesAtCallLimit && calls.size() >= owner.server.maxCallsPerConnection;
    boolean wanted = !readPaused && !full && (channel.isWritable() || session.readsWhileBehind());
    if (wanted != reading && !closing) {
      reading = wanted;
      channel.config().setAutoRead(wanted);
      if (wanted) {
        loop().atRoundEnd(this::resumeSession); // Never in the middle of a write or a decode.
      }
    }
  }

  private void resumeSession() {
    if (canTakeMore()) {
      session.onResume();
    }
  }
}
