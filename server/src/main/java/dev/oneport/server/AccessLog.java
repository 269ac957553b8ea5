package dev.oneport.server;

import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.protocol.Controller;
import dev.oneport.protocol.MessageStream;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.ServerFilter;
import dev.oneport.protocol.ServerHttpRequest;
import dev.oneport.protocol.ServerStreamFilter;
import dev.oneport.protocol.StreamWrapper;
import dev.oneport.protocol.internal.call.CallController;
import dev.oneport.protocol.internal.text.Excerpt;
import dev.oneport.protocol.internal.thread.Stages;
import io.netty.util.NetUtil;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs a line at INFO for each call that has passed through it, under this class's name. It is both
 * kinds of filter, and a configuration file lists it as {@code access_log}. Thread-safe.
 *
 * <p>Around non-blocking methods it logs on I/O threads, so give it an asynchronous appender.
 */
public final class AccessLog implements ServerFilter, ServerStreamFilter {
  private static final Logger LOG = LoggerFactory.getLogger(AccessLog.class);

  private static final int MAX_CHARS = 256;

  private final BooleanSupplier enabled;
  private final Consumer<String> out;

  /** Logs through SLF4J. */
  public AccessLog() {
    enabled = LOG::isInfoEnabled;
    out = LOG::info;
  }

  /** Hands each line, without a line end, to {@code out}, on the thread that ends the call. */
  public AccessLog(Consumer<String> out) {
    enabled = () -> true;
    this.out = requireNonNull(out, "out");
  }

  @Override
  public CompletionStage<Message> filter(
      Controller controller, Message request, ServerFilter.Next next) {
    if (!enabled.getAsBoolean()) {
      return next.call(request);
    }
    long start = System.nanoTime();
    return next.call(request)
        .whenComplete((response, failure) -> log(controller, start, failure, ""));
  }

  @Override
  public CompletionStage<Void> filter(
      Controller controller, MessageStream<Message, Message> stream, ServerStreamFilter.Next next) {
    if (!enabled.getAsBoolean()) {
      return next.call(stream);
    }
    long start = System.nanoTime();
    Counted counted = new Counted(stream);
    return next.call(counted)
        .whenComplete((done, failure) -> log(controller, start, failure, counted.toString()));
  }

  @Override
  public boolean mayBlock() {
    return false;
  }

  private void log(Controller call, long start, @Nullable Throwable thrown, String counts) {
    long micros = (System.nanoTime() - start) / 1000;
    RpcException failure = failureOf(call, thrown);
    StringBuilder line = new StringBuilder(192).append("peer=");
    appendPeer(call.remoteAddress(), line);
    appendText(call.protocol(), line.append(" protocol="));
    appendText(call.method().fullName(), line.append(" method="));
    line.append(" code=").append(failure == null ? "OK" : failure.code().name());
    line.append(" micros=").append(micros).append(counts);
    if (call.isHttp()) {
      // Without the query, which often holds secrets.
      ServerHttpRequest request = call.httpRequest();
      appendText(request.method() + " " + request.path(), line.append(" http="));
      line.append(" status=")
          .append(failure == null ? call.httpResponse().status() : failure.httpStatus());
    }
    appendText(call.requestId(), line.append(" id="));
    if (failure != null) {
      appendText(failure.text(), line.append(" error="));
    }
    out.accept(line.toString());
  }

  /** What the caller was told counts, not what a handler returned too late. */
  private static @Nullable RpcException failureOf(Controller call, @Nullable Throwable thrown) {
    RpcException given = call instanceof CallController own ? own.cancellation() : null;
    return given != null || thrown == null ? given : (RpcException) Stages.unwrap(thrown);
  }

  private static void appendPeer(SocketAddress peer, StringBuilder line) {
    appendText(
        peer instanceof InetSocketAddress inet
            ? NetUtil.toSocketAddressString(inet)
            : peer.toString(),
        line);
  }

  /** Quotes whatever could pass for another field or line. */
  private static void appendText(String text, StringBuilder line) {
    boolean bare =
        !text.isEmpty()
            && text.chars().allMatch(c -> c > ' ' && c < 0x7F && "\"\\=".indexOf(c) < 0);
    // Cut before escaping, so that no escape is cut in half.
    String cut = text.length() > MAX_CHARS ? text.substring(0, MAX_CHARS) + "..." : text;
    if (bare) {
      line.append(cut);
    } else {
      String escaped = cut.replace("\\", "\\\\").replace("\"", "\\\"");
      line.append('"').append(Excerpt.of(escaped, escaped.length())).append('"');
    }
  }

  private static final class Counted extends StreamWrapper {
    private final AtomicLong received = new AtomicLong();
    private final AtomicLong sent = new AtomicLong();

    Counted(MessageStream<Message, Message> inner) {
      super(inner);
    }

    @Override
    protected Message onReceive(Message message) {
      received.incrementAndGet();
      return message;
    }

    @Override
    protected Message onSend(Message message) {
      sent.incrementAndGet();
      return message;
    }

    @Override
    public String toString() {
      return " received=" + received + " sent=" + sent;
    }
  }
}
