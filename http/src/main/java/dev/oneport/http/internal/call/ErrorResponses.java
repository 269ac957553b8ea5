package dev.oneport.http.internal.call;

import dev.oneport.http.Envelope;
import dev.oneport.http.ErrorHandler;
import dev.oneport.http.HttpReply;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.http.internal.media.Dialect;
import dev.oneport.http.internal.media.Format;
import dev.oneport.http.internal.media.JsonBodies;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/** Words a failure: by the user's error handler, as a message, or as plain text. On the loop. */
final class ErrorResponses {
  private static final ThrottledLog LOG = new ThrottledLog(ErrorResponses.class);
  private static final AsciiString ERROR_CODE = AsciiString.cached("x-bd-error-code");

  private ErrorResponses() {}

  /**
   * Sends the failure.
   *
   * @param left the headers that the handler has set, and a status other than 200 if that overrides
   *     the error's; or null
   */
  static void send(ExchangeCall call, RpcException error, @Nullable ResponseHead left) {
    RpcException failure =
        left == null || left.status() == 200 ? error : error.withHttpStatus(left.status());
    Reply reply = null;
    try {
      reply = fromHandler(call, failure);
      reply = reply != null ? reply : asMessage(call, failure);
    } catch (RuntimeException | Error e) {
      LOG.warn("Cannot word the failure of {}; sending it as text", call.target(), e);
    }
    reply = reply != null ? reply : asText(failure);
    HeaderList headers = reply.head().headers();
    if (headers.get(ERROR_CODE) == null) {
      headers.add(ERROR_CODE, AsciiString.of(Integer.toString(failure.brpcCode())));
    }
    int status = reply.head().status();
    String reason = null;
    if (left != null) {
      addUnlessAboutBody(left.headers(), headers);
      reason = left.status() == status ? left.reason() : null;
    }
    call.respond(new ResponseHead(status, reason, headers), reply.body());
  }

  /** Owns its body. */
  private record Reply(ResponseHead head, ByteBuf body) {}

  private static @Nullable Reply fromHandler(ExchangeCall call, RpcException error) {
    ErrorHandler handler = call.routing.dialect().options().errorHandler();
    // A view of its own, as the call's may still be in use on the handler's thread.
    HttpReply reply =
        handler == null
            ? null
            : handler.handle(new RequestView(call.exchange, call.routing, null), error);
    if (reply == null) {
      return null;
    }
    HeaderList headers = new HeaderList().addChecked(reply.headers());
    return new Reply(new ResponseHead(reply.status(), headers), Buffers.copyOf(reply.body()));
  }

  private static @Nullable Reply asMessage(ExchangeCall call, RpcException error) {
    Dialect dialect = call.routing.dialect();
    Format format = dialect.errorFormat(call.exchange);
    if (format == null) {
      return null;
    }
    JsonBodies json = format.json();
    Envelope envelope = json == null ? null : json.envelope();
    int status = envelope != null && envelope.alwaysOk() ? 200 : error.httpStatus();
    HeaderList headers = new HeaderList().addAll(format.plainHead().headers());
    return new Reply(new ResponseHead(status, headers), Dialect.writeError(error, format));
  }

  private static Reply asText(RpcException error) {
    return new Reply(
        ResponseHead.ofError(error), ByteBufUtil.writeUtf8(Buffers.ALLOCATOR, error.text()));
  }

  /** The handler's Content-Type and the like describe a body that is not being sent. */
  private static void addUnlessAboutBody(HeaderList from, HeaderList to) {
    for (int i = 0; i < from.size(); i++) {
      AsciiString name = from.name(i);
      boolean aboutBody =
          (name.startsWith("content-") && !name.startsWith("content-security-"))
              || name.equals(HttpHeaderNames.ETAG)
              || name.equals(HttpHeaderNames.LAST_MODIFIED)
              || name.equals(ERROR_CODE);
      if (!aboutBody || name.equals(HttpHeaderNames.CONTENT_RANGE)) {
        to.add(name, from.value(i));
      }
    }
  }
}
