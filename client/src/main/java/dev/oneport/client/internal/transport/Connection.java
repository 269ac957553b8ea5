package dev.oneport.client.internal.transport;

import static java.util.Objects.requireNonNull;

import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.call.BatchWriter;
import dev.oneport.protocol.internal.call.Traffic;
import dev.oneport.protocol.internal.outgoing.Outgoing;
import dev.oneport.protocol.internal.outgoing.OutgoingConnection;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.thread.IoLoop;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.ssl.NotSslRecordException;
import io.netty.handler.ssl.SslHandler;
import java.net.InetSocketAddress;
import java.nio.channels.ClosedChannelException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * What every protocol needs of a connection: opening, the calls that wait for it, and closing. A
 * call is written only when the connection has room, so one that is given up sooner leaves nothing
 * behind, and one that still waits when the connection ends can go elsewhere. Confined to the loop.
 */
public abstract class Connection {
  /** Hears what becomes of a connection. */
  public interface Owner {
    void onReady(Connection connection);

    /** It takes no more calls. {@code fault} says whether the server is to be avoided. */
    void onRetired(Connection connection, boolean fault);

    void onClosed(Connection connection);
  }

  private enum State {
    OPENING,
    READY,
    RETIRED,
    CLOSED
  }

  private final Dialer dialer;
  private final InetSocketAddress address;
  private final Owner owner;
  private final String protocol;
  private final Traffic traffic = new Traffic();
  private final BatchWriter writer;
  private final Set<Exchange> waiting = new LinkedHashSet<>();
  private final Runnable pumpTask = this::pump;

  private State state = State.OPENING;
  private @Nullable Channel channel;
  private @Nullable Future<?> timer;
  private Runnable unlist = () -> {};
  private long callsAtLastSweep = -1;
  private boolean wasReady;

  protected Connection(Dialer dialer, InetSocketAddress address, Owner owner, String protocol) {
    this.dialer = dialer;
    this.address = address;
    this.owner = owner;
    this.protocol = protocol;
    writer = new BatchWriter(dialer.loop(), traffic, new AtomicLong());
  }

  /** Adds the protocol's handlers, once TCP and TLS are up. {@link #becomeReady} must follow. */
  protected abstract void install(ChannelPipeline pipeline);

  /** Returns whether the protocol allows one more call now. */
  protected abstract boolean hasRoom();

  /** Writes the request, and calls {@link Exchange#onSent}. */
  protected abstract void send(Exchange exchange);

  /** Returns the exchanges that have been sent and have not ended. */
  protected abstract int activeCount();

  /** Ends them all, and releases what the protocol holds. */
  protected abstract void failActive(Failure failure);

  /** Starts to connect. The owner hears of it later, never from inside this call. */
  public final void open() {
    timer =
        loop().eventLoop().schedule(this::timeOut, dialer.connectMillis(), TimeUnit.MILLISECONDS);
    dialer.connect(address, this::setUp).addListener(done -> onConnected(done.cause()));
  }

  private void timeOut() {
    lose("no answer within connectTimeout=" + dialer.connectMillis() + "ms", null);
  }

  private void setUp(Channel created) {
    channel = created;
    if (dialer.tls() != null) {
      created.pipeline().addLast(dialer.tls().newHandler(address));
    }
    created.pipeline().addLast(writer, new Events());
  }

  private void onConnected(@Nullable Throwable failure) {
    if (failure != null) {
      loop().execute(() -> lose(describe(failure), failure)); // It can come at once, on any thread.
    } else if (state == State.OPENING) {
      SslHandler tls = channel().pipeline().get(SslHandler.class);
      if (tls == null) {
        install(channel().pipeline());
      } else {
        tls.handshakeFuture().addListener(done -> onSecured(done.cause()));
      }
    }
  }

  private void onSecured(@Nullable Throwable failure) {
    if (failure != null) {
      lose("the TLS handshake failed: " + describe(failure), failure);
    } else if (state == State.OPENING) {
      install(channel().pipeline());
    }
  }

  protected final void becomeReady() {
    if (state != State.OPENING) {
      return;
    }
    state = State.READY;
    wasReady = true;
    requireNonNull(timer).cancel(false);
    unlist =
        Outgoing.list(
            new OutgoingConnection(
                dialer.target(),
                address,
                channel().localAddress(),
                protocol,
                dialer.tls() != null,
                traffic,
                channel()));
    owner.onReady(this);
    pump();
  }

  /** Sends the exchange now or when it can. */
  public final void start(Exchange exchange) {
    if (waiting.isEmpty() && canSend()) {
      sendCounted(exchange);
    } else {
      waiting.add(exchange);
    }
  }

  /** Forgets an exchange that has not been sent. */
  public final void withdraw(Exchange exchange) {
    waiting.remove(exchange);
  }

  private boolean canSend() {
    return state == State.READY && channel().isWritable() && hasRoom();
  }

  private void sendCounted(Exchange exchange) {
    traffic.count(0, 0, 1);
    send(exchange);
  }

  private void pump() {
    while (!waiting.isEmpty() && canSend()) {
      Exchange next = waiting.iterator().next();
      waiting.remove(next);
      sendCounted(next);
    }
    if (state == State.RETIRED && activeCount() == 0) {
      close();
    }
  }

  /** A call has left or the room has grown: after this round, others may go or the socket close. */
  protected final void onRoom() {
    if (!waiting.isEmpty() || state == State.RETIRED) {
      loop().atRoundEnd(pumpTask);
    }
  }

  /** Takes no more calls, and closes when those that were sent have ended. */
  public final void retire(String reason, boolean fault) {
    Failure unsent = Failure.ofConnection(Failure.Kind.UNSENT, reason, null);
    if (state == State.OPENING) {
      end(unsent, fault);
    } else if (state == State.READY) {
      state = State.RETIRED;
      owner.onRetired(this, fault);
      failWaiting(unsent);
      onRoom();
    }
  }

  /** Closes it if no call has used it since the last sweep, before the server would. */
  public final void sweep() {
    if (traffic.callsOut() == callsAtLastSweep && activeCount() == 0 && waiting.isEmpty()) {
      close();
    }
    callsAtLastSweep = traffic.callsOut();
  }

  /** Closes now, through no fault of the server's. */
  public final void close() {
    end(Failure.ofConnection(Failure.Kind.BROKEN, "The connection was closed", null), false);
  }

  /** Closes now, and fails the calls that were sent. */
  protected final void fail(Failure failure) {
    end(failure, true);
  }

  private void lose(String reason, @Nullable Throwable cause) {
    boolean opening = state == State.OPENING;
    String text = (opening ? "Cannot connect: " : "The connection was lost: ") + reason;
    // Servers close idle connections in good health.
    end(Failure.ofConnection(Failure.Kind.BROKEN, text, cause), opening || activeCount() > 0);
  }

  private void end(Failure failure, boolean fault) {
    State before = state;
    if (before == State.CLOSED) {
      return;
    }
    state = State.CLOSED;
    requireNonNull(timer).cancel(false);
    unlist.run();
    if (before != State.RETIRED) {
      owner.onRetired(this, fault);
    }
    owner.onClosed(this);
    failActive(failure);
    RpcException error = failure.error();
    failWaiting(Failure.ofConnection(Failure.Kind.UNSENT, error.text(), error.getCause()));
    ChannelHandlerContext events =
        channel == null ? null : channel.pipeline().context(Events.class);
    if (events != null) {
      events.close(); // Past the protocol, which might wait for its streams.
    }
  }

  private void failWaiting(Failure failure) {
    List<Exchange> all = List.copyOf(waiting);
    waiting.clear();
    all.forEach(exchange -> exchange.onEnd(null, failure));
  }

  /** Closes because of what the socket or a handler has thrown. */
  protected final void onException(Throwable thrown) {
    boolean handshake = state == State.OPENING && thrown.getCause() instanceof SSLException;
    lose((handshake ? "the TLS handshake failed: " : "") + describe(thrown), thrown);
  }

  private static String describe(Throwable thrown) {
    Throwable root = thrown;
    while (root.getCause() != null && !(root instanceof SSLException)) {
      root = root.getCause();
    }
    if (root instanceof NotSslRecordException) {
      return "the server does not speak TLS";
    }
    if (root instanceof ClosedChannelException) {
      return "the server closed the connection";
    }
    return Excerpt.of(root.getMessage() == null ? root.toString() : root.getMessage())
        .replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", ""); // Netty's name for the system call.
  }

  protected final IoLoop loop() {
    return dialer.loop();
  }

  protected final Channel channel() {
    return requireNonNull(channel);
  }

  protected final BatchWriter writer() {
    return writer;
  }

  protected final void countReply() {
    traffic.count(0, 1, 0);
  }

  /** Returns whether it got as far as taking calls. */
  public final boolean wasReady() {
    return wasReady;
  }

  /** Returns a number that grows whenever the server sends anything. */
  public final long bytesIn() {
    return traffic.bytesIn();
  }

  private final class Events extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext ctx, Object bytes) {
      traffic.count(((ByteBuf) bytes).readableBytes(), 0, 0);
      ctx.fireChannelRead(bytes);
    }

    @Override
    public void channelWritabilityChanged(ChannelHandlerContext ctx) {
      onRoom();
      ctx.fireChannelWritabilityChanged();
    }

    @Override
    public void channelInactive(ChannelHandlerContext ctx) {
      lose("the server closed it", null);
      ctx.fireChannelInactive();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext ctx, Throwable cause) {
      onException(cause);
    }
  }
}
