package dev.oneport.bench.load;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ManualIoEventLoop;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.util.InsecureTrustManagerFactory;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Connections to one server on loopback, and the load on them. Confined to the thread that made it,
 * which does all I/O inside these methods. The first wrong reply or lost connection ends a method
 * with an {@link IOException}.
 */
public final class Generator implements AutoCloseable {
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(30);
  private static final long SLEEP_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  /** Below any server's listen backlog, whose overflow would cost a second of waiting. */
  private static final int CONNECTS_AT_ONCE = 100;

  private final ManualIoEventLoop loop =
      new ManualIoEventLoop(Thread.currentThread(), EpollIoHandler.newFactory());
  private final List<Client> clients = new ArrayList<>();
  private final Events events = new Events();
  private final Bootstrap bootstrap;
  private @Nullable Pace pace;
  private @Nullable Stopwatch stopwatch;
  private @Nullable Throwable failure;

  /** Prepares to call {@code 127.0.0.1:port}. With {@code tls}, any certificate is accepted. */
  public Generator(int port, Wire wire, boolean tls) throws IOException {
    SslContext ssl =
        tls
            ? SslContextBuilder.forClient()
                .trustManager(InsecureTrustManagerFactory.INSTANCE)
                .endpointIdentificationAlgorithm(null)
                .build()
            : null;
    bootstrap =
        new Bootstrap()
            .group(loop)
            .channel(EpollSocketChannel.class)
            .remoteAddress(NetUtil.LOCALHOST4, port)
            .handler(
                new ChannelInitializer<Channel>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    if (ssl != null) {
                      channel.pipeline().addLast(ssl.newHandler(channel.alloc()));
                    }
                    channel
                        .pipeline()
                        .addLast(
                            switch (wire) {
                              case BAIDU_STD -> new BaiduStdClient(channel, events);
                              case HTTP1 -> new Http1Client(channel, events);
                              case GRPC -> new GrpcClient(channel, events);
                            });
                  }
                });
  }

  /** Opens connections until there are {@code total}, and waits for their handshakes. */
  public void connect(int total) throws IOException {
    while (clients.size() < total) {
      int goal = Math.min(total, clients.size() + CONNECTS_AT_ONCE);
      for (int i = clients.size(); i < goal; i++) {
        bootstrap
            .connect()
            .addListener(
                connect -> {
                  if (!connect.isSuccess()) {
                    events.onFailure(connect.cause());
                  }
                });
      }
      runWhile(() -> clients.size() < goal, System.nanoTime(), "connections");
    }
  }

  /** Opens connections until there are {@code total}, and makes one call on each new one. */
  public void connectAndCall(int total, Exchange exchange) throws IOException {
    while (clients.size() < total) {
      int known = clients.size();
      connect(Math.min(total, known + CONNECTS_AT_ONCE));
      call(clients.subList(known, clients.size()), exchange, 1);
    }
  }

  /** Sends {@code count} calls at once on every connection, and waits for their replies. */
  public void call(Exchange exchange, int count) throws IOException {
    call(clients, exchange, count);
  }

  private void call(List<Client> callers, Exchange exchange, int count) throws IOException {
    long now = System.nanoTime();
    for (Client client : callers) {
      client.fill(exchange, count, now);
      client.flush();
    }
    runWhile(() -> hasOpenCalls(callers), now, "replies");
  }

  /** Throws if the server has closed a connection. */
  public void checkConnected() throws IOException {
    loop.runNow();
    throwFailure();
  }

  /** Keeps {@code depth} calls open on every connection. */
  public Round closedLoop(
      Exchange exchange, int depth, Duration length, LongSupplier serverCpuNanos)
      throws IOException {
    Stopwatch watch = new Stopwatch(exchange, length, serverCpuNanos);
    return run(new ClosedLoop(clients, exchange, depth, watch.endNanos()), watch);
  }

  /** Sends calls at a fixed rate. Every hundredth is {@code slow}, if given, and is not timed. */
  public Round fixedRate(
      Exchange exchange,
      @Nullable Exchange slow,
      double callsPerSecond,
      Duration length,
      LongSupplier serverCpuNanos)
      throws IOException {
    Stopwatch watch = new Stopwatch(exchange, length, serverCpuNanos);
    return run(
        new FixedRate(
            clients,
            n -> slow != null && n % 100 == 99 ? slow : exchange,
            callsPerSecond,
            System.nanoTime(),
            watch.endNanos()),
        watch);
  }

  private Round run(Pace sender, Stopwatch watch) throws IOException {
    pace = sender;
    stopwatch = watch;
    try {
      runWhile(
          () -> {
            long now = System.nanoTime();
            boolean timing = watch.tick(now);
            return sender.tick(now) || timing || hasOpenCalls(clients);
          },
          watch.endNanos(),
          "replies");
      return watch.round();
    } finally {
      pace = null;
      stopwatch = null;
    }
  }

  private void runWhile(BooleanSupplier busy, long dueNanos, String awaited) throws IOException {
    while (busy.getAsBoolean()) {
      if (pace != null && pace.spins()) {
        loop.runNow();
      } else {
        loop.run(SLEEP_NANOS);
      }
      throwFailure();
      if (System.nanoTime() - dueNanos > PATIENCE_NANOS) {
        throw new IOException("gave up waiting for " + awaited);
      }
    }
  }

  private void throwFailure() throws IOException {
    if (failure != null) {
      throw new IOException(failure.getMessage(), failure);
    }
  }

  private static boolean hasOpenCalls(List<Client> clients) {
    return clients.stream().anyMatch(client -> client.openCalls() > 0);
  }

  /** Closes all connections. */
  @Override
  public void close() {
    Future<?> terminated = loop.shutdownGracefully(0, 0, TimeUnit.SECONDS);
    while (!terminated.isDone()) {
      loop.runNow();
    }
  }

  private final class Events implements Client.Listener {
    @Override
    public void onReady(Client client) {
      clients.add(client);
    }

    @Override
    public void onReply(Call call, long nowNanos) {
      if (stopwatch != null) {
        stopwatch.onReply(call, nowNanos);
      }
    }

    @Override
    public void onReadsDone(Client client) {
      if (pace != null) {
        pace.onReadsDone(client);
      }
    }

    @Override
    public void onFailure(Throwable cause) {
      if (failure == null) {
        failure = cause;
      }
    }
  }
}
