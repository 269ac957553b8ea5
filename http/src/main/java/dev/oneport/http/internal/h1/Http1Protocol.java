package dev.oneport.http.internal.h1;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.HttpMethods;
import dev.oneport.protocol.internal.call.ServerConnection;
import dev.oneport.protocol.wire.Connection;
import dev.oneport.protocol.wire.Protocol;
import io.netty.buffer.ByteBuf;
import java.util.function.IntPredicate;

/** HTTP/1.1 on the shared port. It claims whatever looks like a request line, even a broken one. */
public final class Http1Protocol implements Protocol {
  private static final int MAX_METHOD_BYTES = 24;
  private static final byte[] VERSION_START = " HTTP/".getBytes(US_ASCII);

  private final HttpExchange.Handler handler;

  public Http1Protocol(HttpExchange.Handler handler) {
    this.handler = handler;
  }

  @Override
  public String name() {
    return "http";
  }

  /** Claims a known method as the first word, and any other that a path or a version follows. */
  @Override
  public Sniff sniff(ByteBuf head) {
    int end = head.writerIndex();
    int start = skip(head, head.readerIndex(), b -> b == '\r' || b == '\n');
    int at = skip(head, start, Http1Protocol::isMethodByte);
    if (at - start > MAX_METHOD_BYTES) {
      return Sniff.NOT_MINE;
    }
    if (at == end) {
      return Sniff.NEED_MORE;
    }
    if (HttpMethods.isKnown(head.toString(start, at - start, US_ASCII))) {
      return Sniff.MINE;
    }
    if (at == start || head.getByte(at) != ' ') {
      return Sniff.NOT_MINE;
    }
    if (at + 1 < end && head.getByte(at + 1) == '/') {
      return Sniff.MINE;
    }
    at = skip(head, at + 1, b -> b > ' ');
    return Sniff.ofPrefix(head.slice(at, end - at), VERSION_START);
  }

  @Override
  public void install(Connection connection) {
    ServerConnection own = (ServerConnection) connection;
    Http1Session session = new Http1Session(own, handler);
    own.setSession(session, true);
    own.pipeline().addLast(session);
  }

  private static int skip(ByteBuf head, int from, IntPredicate skipped) {
    int at = from;
    while (at < head.writerIndex() && skipped.test(head.getByte(at))) {
      at++;
    }
    return at;
  }

  private static boolean isMethodByte(int b) {
    return (b > ' ' && Character.isLetterOrDigit(b)) || b == '-' || b == '_';
  }
}
