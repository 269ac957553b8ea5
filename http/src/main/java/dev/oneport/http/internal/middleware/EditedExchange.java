package dev.oneport.http.internal.middleware;

import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.http.internal.route.Faults;
import dev.oneport.http.middleware.HttpMiddleware;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import io.netty.buffer.ByteBuf;
import io.netty.util.AsciiString;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The wire's exchange as routing sees it: with the request that the middleware left, and with its
 * hooks on the response. Confined to the loop.
 */
final class EditedExchange extends HttpExchange implements HttpExchange.Listener {
  private final HttpExchange wire;
  private final Metadata headers;
  private final List<HttpMiddleware.ResponseHook> hooks;

  EditedExchange(
      HttpExchange wire, String target, Metadata headers, List<HttpMiddleware.ResponseHook> hooks) {
    super(wire.connection(), wire.method(), target, wire.contentLength());
    this.wire = wire;
    this.headers = headers;
    this.hooks = hooks;
  }

  @Override
  public boolean isHttp2() {
    return wire.isHttp2();
  }

  @Override
  public @Nullable CharSequence header(AsciiString name) {
    return headers.get(name.toString());
  }

  @Override
  public Metadata copyHeaders() {
    Metadata copy = new Metadata();
    headers.forEach((name, value) -> copy.add(name.toLowerCase(Locale.ROOT), value));
    return copy;
  }

  @Override
  public void respond(ResponseHead head, ByteBuf body) {
    ResponseHead edited = edit(head);
    markOver();
    if (edited != null) {
      wire.respond(edited, body);
    } else {
      body.release();
    }
  }

  @Override
  public void respondHead(ResponseHead head) {
    ResponseHead edited = edit(head);
    if (edited != null) {
      wire.respondHead(edited);
    } else {
      RpcException cause = new RpcException(ErrorCode.CANCELLED, "The response was not sent");
      connection().loop().atRoundEnd(() -> markAborted(cause));
    }
  }

  @Override
  public void write(ByteBuf piece) {
    wire.write(piece);
  }

  @Override
  public void end(@Nullable HeaderList trailers) {
    markOver();
    wire.end(trailers);
  }

  @Override
  public void abort() {
    markOver();
    wire.abort();
  }

  @Override
  public boolean isWritable() {
    return wire.isWritable();
  }

  @Override
  protected void onListening() {
    wire.setBodyMayRest(bodyMayRest());
    wire.listen(this);
  }

  @Override
  protected void onBodyTaken(int bytes) {
    if (!holdsBody()) {
      wire.resumeBody();
    }
  }

  @Override
  public void onBody(ByteBuf piece, boolean last) {
    receive(piece, last);
    wire.setBodyMayRest(bodyMayRest());
    if (holdsBody()) {
      wire.pauseBody();
    }
  }

  @Override
  public void onWritable() {
    tell(Listener::onWritable);
  }

  @Override
  public void onAbort(RpcException cause) {
    markAborted(cause);
  }

  @Override
  public void onBodyFailed(RpcException cause) {
    failBody(cause);
  }

  @Override
  public void onDrain() {
    tell(Listener::onDrain);
  }

  private void tell(Consumer<Listener> news) {
    Listener current = listener();
    if (current != null) {
      news.accept(current);
    }
  }

  /** Returns the head after the hooks, or null if nothing more can be sent. */
  private @Nullable ResponseHead edit(ResponseHead head) {
    if (wire.isOver()) {
      return null;
    }
    if (hooks.isEmpty()) {
      return head;
    }
    Metadata edited = new Metadata();
    for (int i = 0; i < head.headers().size(); i++) {
      edited.add(head.headers().name(i).toString(), head.headers().value(i).toString());
    }
    if (head.headers().declaredLength() > 0) {
      edited.add("content-length", Long.toString(head.headers().declaredLength()));
    }
    try {
      hooks.forEach(hook -> hook.beforeSend(head.status(), edited));
      return new ResponseHead(head.status(), head.reason(), new HeaderList().addChecked(edited));
    } catch (RuntimeException | Error fault) {
      wire.respond(Faults.ofUsersCode("A response hook", fault));
      return null;
    }
  }
}
