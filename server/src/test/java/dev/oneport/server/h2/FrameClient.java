package dev.oneport.server.h2;

import static io.netty.handler.codec.http2.Http2FrameTypes.CONTINUATION;
import static io.netty.handler.codec.http2.Http2FrameTypes.DATA;
import static io.netty.handler.codec.http2.Http2FrameTypes.HEADERS;
import static io.netty.handler.codec.http2.Http2FrameTypes.PING;
import static io.netty.handler.codec.http2.Http2FrameTypes.RST_STREAM;
import static io.netty.handler.codec.http2.Http2FrameTypes.SETTINGS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.oneport.server.Server;
import dev.oneport.server.fixture.Fixtures;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2HeadersDecoder;
import io.netty.handler.codec.http2.DefaultHttp2HeadersEncoder;
import io.netty.handler.codec.http2.EmptyHttp2Headers;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2Flags;
import io.netty.handler.codec.http2.Http2FrameTypes;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersDecoder;
import io.netty.handler.codec.http2.Http2HeadersEncoder;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;

/** Speaks HTTP/2 frame by frame, to do what a library would not. It opens no window by itself. */
final class FrameClient implements AutoCloseable {
  static final String ECHO = "/fixture.Fixture/Echo";
  static final String OTHER = "/fixture.Fixture/Other";
  static final String CHAT = "/fixture.Fixture/Chat";
  static final String[] GRPC = {"content-type", "application/grpc"};

  private static final int MAX_FRAME = 16_384;

  record Frame(byte type, int flags, int stream, ByteString payload, Http2Headers headers) {
    int intAt(int offset) {
      return payload.substring(offset).asReadOnlyByteBuffer().getInt();
    }

    /** Returns the error of a RST_STREAM or GOAWAY. */
    Http2Error error() {
      return Http2Error.valueOf(intAt(type == RST_STREAM ? 0 : 4));
    }
  }

  /** A whole response, with its trailers among its headers. */
  record Reply(Map<String, String> headers, ByteString body) {}

  final Socket socket;
  private final DataInputStream in;
  private final DataOutputStream out;
  private final Http2HeadersEncoder encoder = new DefaultHttp2HeadersEncoder();
  private final Http2HeadersDecoder decoder = new DefaultHttp2HeadersDecoder(true, 1L << 20);
  private int nextStream = 1;

  FrameClient(Server server) throws IOException {
    this(new Socket(InetAddress.getLoopbackAddress(), server.port()));
  }

  FrameClient(Socket socket) throws IOException {
    this.socket = socket;
    socket.setTcpNoDelay(true);
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
    out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream(), 1 << 16));
    out.writeBytes("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
    send(SETTINGS, 0, 0, new byte[0]);
    await(SETTINGS);
    send(SETTINGS, Http2Flags.ACK, 0, new byte[0]);
  }

  /** Returns a text as the one message of a gRPC body. */
  static byte[] message(String text) {
    return framed(0, Fixtures.text(text).toByteArray());
  }

  static byte[] framed(int flag, byte[] message) {
    return ByteBuffer.allocate(5 + message.length)
        .put((byte) flag)
        .putInt(message.length)
        .put(message)
        .array();
  }

  /** Sends the head of a POST with these names and values, and returns its stream. */
  int open(String path, String... fields) throws Exception {
    Http2Headers headers = new DefaultHttp2Headers(false).method("POST").scheme("http").path(path);
    for (int i = 0; i < fields.length; i += 2) {
      headers.set(fields[i], fields[i + 1]);
    }
    int stream = nextStream;
    nextStream += 2;
    ByteBuf block = Unpooled.wrappedBuffer(new byte[headers.toString().length()]).clear();
    encoder.encodeHeaders(stream, headers, block);
    for (byte type = HEADERS; block.isReadable(); type = CONTINUATION) {
      byte[] piece =
          ByteBufUtil.getBytes(block.readSlice(Math.min(block.readableBytes(), MAX_FRAME)));
      send(type, block.isReadable() ? 0 : Http2Flags.END_HEADERS, stream, piece);
    }
    return stream;
  }

  int finish(int stream, byte[] body) throws IOException {
    send(DATA, Http2Flags.END_STREAM, stream, body);
    return stream;
  }

  void reset(int stream) throws IOException {
    send(RST_STREAM, 0, stream, new byte[] {0, 0, 0, (byte) Http2Error.CANCEL.code()});
  }

  /** Buffers a frame until the next read. */
  void send(byte type, int flags, int stream, byte[] payload) throws IOException {
    out.writeInt(payload.length << 8 | type);
    out.writeByte(flags);
    out.writeInt(stream);
    out.write(payload);
  }

  void flush() throws IOException {
    out.flush();
  }

  /** Returns once the server has handled all that was sent. */
  void roundTrip() throws IOException {
    send(PING, 0, 0, new byte[8]);
    await(PING);
  }

  /** Skips to the next frame of a type. */
  Frame await(byte type) throws IOException {
    Frame frame;
    do {
      frame = read();
    } while (frame.type() != type);
    return frame;
  }

  Reply call(String path, byte[] body, String... fields) throws Exception {
    return reply(finish(open(path, fields), body));
  }

  /** Skips to the end of a stream, which must not be reset. */
  Reply reply(int stream) throws IOException {
    Map<String, String> headers = new HashMap<>();
    ByteString body = ByteString.EMPTY;
    while (true) {
      Frame frame = read();
      if (frame.stream() == stream && frame.type() != Http2FrameTypes.WINDOW_UPDATE) {
        assertThat(frame.type()).isIn(HEADERS, DATA);
        frame.headers().forEach(field -> headers.put("" + field.getKey(), "" + field.getValue()));
        body = frame.type() == DATA ? body.concat(frame.payload()) : body;
        if ((frame.flags() & Http2Flags.END_STREAM) != 0) {
          return new Reply(headers, body);
        }
      }
    }
  }

  void assertStillServes() throws Exception {
    assertThat(call(ECHO, message("still"), GRPC).body().toByteArray()).isEqualTo(message("still"));
  }

  /** Reads until the server closes the connection in good order. */
  void awaitClose() throws IOException {
    flush();
    in.transferTo(OutputStream.nullOutputStream());
  }

  private Frame read() throws IOException {
    flush();
    int lengthAndType = in.readInt();
    int flags = in.readUnsignedByte();
    int stream = in.readInt();
    byte type = (byte) lengthAndType;
    byte[] payload = in.readNBytes(lengthAndType >>> 8);
    try {
      Http2Headers headers =
          type == HEADERS
              ? decoder.decodeHeaders(stream, Unpooled.wrappedBuffer(payload))
              : EmptyHttp2Headers.INSTANCE;
      return new Frame(type, flags, stream, ByteString.copyFrom(payload), headers);
    } catch (Http2Exception e) {
      throw new IOException(e);
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
