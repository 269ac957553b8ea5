package dev.oneport.bench.load;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.oneport.examples.proto.EchoRequest;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.nio.ByteBuffer;

/** A request to the demo's services and the one reply body that is right for it. Immutable. */
public final class Exchange {
  private static final String ECHO = "/example.EchoService/Echo";

  private final Wire wire;
  private final String path;
  private final byte[] head;
  private final ByteBuf body;
  private final ByteBuffer reply;

  Exchange(Wire wire, String path, byte[] request, byte[] reply) {
    this.wire = wire;
    this.path = path;
    this.head =
        switch (wire) {
          case BAIDU_STD -> BaiduStdClient.head(path, request.length);
          case HTTP1 -> Http1Client.head(path, request.length);
          case GRPC -> new byte[0]; // HPACK makes the head depend on the connection.
        };
    this.body = Unpooled.unreleasableBuffer(Unpooled.wrappedBuffer(direct(request)));
    this.reply = direct(reply);
  }

  /** Calls {@code Echo} with ASCII text that needs no escaping in JSON. */
  public static Exchange echo(Wire wire, String text) {
    byte[] proto = EchoRequest.newBuilder().setMessage(text).build().toByteArray();
    byte[] body =
        switch (wire) {
          case BAIDU_STD -> proto;
          case HTTP1 -> ascii("{\"message\":\"" + text + "\"}");
          case GRPC ->
              ByteBuffer.allocate(5 + proto.length)
                  .put((byte) 0)
                  .putInt(proto.length)
                  .put(proto)
                  .array();
        };
    return new Exchange(wire, ECHO, body, body);
  }

  /** Calls {@code Sleep} over HTTP/1.1. */
  public static Exchange sleep(int millis) {
    return new Exchange(
        Wire.HTTP1,
        "/example.EchoService/Sleep",
        ascii("{\"millis\":" + millis + "}"),
        ascii("{\"message\":\"slept\"}"));
  }

  /** Calls {@code Echo} over HTTP/1.1 on a server that wraps its results in the envelope. */
  public static Exchange envelopedEcho(String text) {
    String message = "{\"message\":\"" + text + "\"}";
    return new Exchange(
        Wire.HTTP1,
        ECHO,
        ascii(message),
        ascii("{\"code\":200,\"data\":" + message + ",\"error\":\"\"}"));
  }

  /** Gets a sample bound from the path and the query. REST replies include zero values. */
  public static Exchange rest() {
    return new Exchange(
        Wire.HTTP1,
        "/v1/samples/hello?big=9007199254740993&ratio=0.5",
        new byte[0],
        ascii(sample("hello", 9007199254740993L, 0.5)));
  }

  /** Returns the JSON of a sample with these fields set. The text must need no escaping. */
  public static String sample(String text, long big, double ratio) {
    return "{\"text\":\""
        + text
        + "\",\"big\":\""
        + big
        + "\",\"pageSize\":0,\"ratio\":"
        + ratio
        + ",\"blob\":\"\",\"color\":\"COLOR_UNSPECIFIED\",\"tags\":[],\"counts\":{}}";
  }

  /** Returns the protocol that carries it. */
  public Wire wire() {
    return wire;
  }

  String path() {
    return path;
  }

  /** Lends the bytes that go before the body. */
  byte[] head() {
    return head;
  }

  /** Lends the request's body; move none of its indexes. Releasing it does nothing. */
  ByteBuf body() {
    return body;
  }

  int replyBytes() {
    return reply.limit();
  }

  boolean replyHas(int offset, ByteBuffer part) {
    return offset + part.remaining() <= reply.limit()
        && reply.slice(offset, part.remaining()).equals(part);
  }

  private static byte[] ascii(String text) {
    return text.getBytes(US_ASCII);
  }

  private static ByteBuffer direct(byte[] bytes) {
    return ByteBuffer.allocateDirect(bytes.length).put(bytes).flip();
  }
}
