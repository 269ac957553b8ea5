package dev.oneport.http.internal.call;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import com.google.protobuf.Message;
import dev.oneport.http.internal.exchange.HeaderList;
import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.http.internal.exchange.ResponseHead;
import dev.oneport.http.internal.media.MediaTypes;
import dev.oneport.http.internal.media.Preferences;
import dev.oneport.http.internal.media.RawBodies;
import dev.oneport.http.internal.route.Routing;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.Buffers;
import dev.oneport.protocol.internal.call.CallStream;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A server-streaming method over plain HTTP. Its messages go as JSON lines, as server-sent events,
 * or raw if they are {@code HttpBody}. A method that reads a stream is refused.
 */
final class StreamingCall extends HttpCall implements CallStream.Wire {
  private static final String EVENT_STREAM = "text/event-stream";
  private static final String JSON_LINES = "application/x-ndjson";

  /** What stands around the JSON of a message and of a failure. */
  private record Framing(String beforeResult, String beforeError, String after) {}

  private static final Framing EVENTS = new Framing("data: ", "event: error\ndata: ", "\n\n");
  private static final Framing LINES = new Framing("{\"result\":", "{\"error\":", "}\n");
  private static final Framing ENVELOPED_LINES = new Framing("", "", "\n");

  private final boolean events;
  private final Framing framing;
  private @Nullable CallStream stream;
  private @Nullable Message request;

  private volatile @Nullable ResponseHead head;
  private volatile @Nullable String rawType;
  private boolean headSent;

  StreamingCall(HttpExchange exchange, Routing.Found found) {
    super(exchange, found);
    Preferences accept = new Preferences(exchange.header(HttpHeaderNames.ACCEPT));
    double quality = accept.ofName(EVENT_STREAM);
    events =
        !route.sendsRawBody()
            && quality > 0
            && quality >= Math.max(accept.ofName(JSON_LINES), accept.ofName(MediaTypes.JSON));
    Framing lines = dialect.json().envelope() == null ? LINES : ENVELOPED_LINES;
    framing = events ? EVENTS : lines;
  }

  @Override
  void open() {
    if (!route.method().rpc().isClientStreaming()) {
      super.open();
    } else if (beginOnRoute()) {
      start(0); // Which says to use gRPC.
    }
  }

  @Override
  void onWholeBody(int bytes) {
    try {
      reserve(bytes);
    } catch (RpcException overBudget) {
      abort(overBudget);
      return;
    }
    CallStream opened = startStream(this);
    stream = opened;
    if (opened != null) {
      opened.offer(Unpooled.EMPTY_BUFFER, false); // Stands for the request that is bound below.
      opened.endInput();
    }
  }

  @Override
  protected boolean mayDecodeOnLoop() {
    return false;
  }

  @Override
  protected void prepareStream() {
    if (request == null) {
      request = decodeRequest(method().requestPrototype());
    }
  }

  @Override
  public Message decode(ByteBuf bytes, boolean compressed, Message prototype) {
    return requireNonNull(request);
  }

  @Override
  public ByteBuf encode(Message message) {
    if (route.sendsRawBody()) {
      Message raw = rawBodyOf(message);
      if (rawType == null) {
        String type = RawBodies.contentType(raw);
        new HeaderList().addChecked("content-type", type); // Throws here rather than on the loop.
        rawType = type;
      }
      return RawBodies.data(raw);
    }
    return frame(
        framing.beforeResult(),
        out -> dialect.json().writeResult(message, route.responseField(), out));
  }

  private ByteBuf frame(String before, Consumer<ByteBuf> json) {
    return Buffers.filled(
        out -> {
          out.writeCharSequence(before, US_ASCII);
          json.accept(out);
          out.writeCharSequence(framing.after(), US_ASCII);
        });
  }

  @Override
  public void encodeHead() {
    ResponseHead own = ownHead(route.sendsRawBody() ? null : events ? EVENT_STREAM : JSON_LINES);
    own.headers().addChecked("vary", "Accept").addChecked("x-accel-buffering", "no");
    if (events && own.headers().get(HttpHeaderNames.CACHE_CONTROL) == null) {
      own.headers().add(HttpHeaderNames.CACHE_CONTROL, HttpHeaderValues.NO_CACHE);
    }
    head = own;
  }

  @Override
  protected void encodeEnd(@Nullable RpcException error) {
    super.encodeEnd(error);
    if (error == null && head == null) {
      encodeHead();
    }
  }

  @Override
  public void sendHead() {
    if (!route.sendsRawBody()) { // A raw stream has the type of its first message.
      sendHeadNow();
    }
  }

  private void sendHeadNow() {
    if (headSent) {
      return;
    }
    headSent = true;
    ResponseHead own = requireNonNull(head);
    String type = rawType;
    if (type != null && own.headers().get(HttpHeaderNames.CONTENT_TYPE) == null) {
      own.headers().addChecked("content-type", type);
    }
    if (!respondHead(own)) {
      exchange.end(null); // Nothing would ever slow or stop an endless stream.
      connection().loop().execute(this::abandonUnwanted);
    }
  }

  private void abandonUnwanted() {
    abandon(new RpcException(ErrorCode.CANCELLED, "The response has no body"));
  }

  @Override
  public boolean isWritable() {
    return exchange.isWritable();
  }

  @Override
  public void write(ByteBuf bytes) {
    sendHeadNow();
    if (bytes.isReadable()) {
      setResponseBytes(responseBytes() + bytes.readableBytes());
      exchange.write(bytes);
    } else {
      bytes.release();
    }
  }

  @Override
  public void onWritable() {
    if (stream != null) {
      stream.onWritable();
    }
  }

  @Override
  public void resumeReading() {}

  @Override
  protected void encodeResponse(Message response) {
    throw new IllegalStateException("A stream has no single response");
  }

  @Override
  protected void sendResponse() {
    sendHeadNow();
    if (!exchange.isOver()) {
      exchange.end(null);
    }
  }

  @Override
  protected void sendError(RpcException error) {
    if (!headSent || exchange.isOver()) {
      super.sendError(error);
    } else if (route.sendsRawBody()) {
      exchange.abort(); // Raw bytes have no place for it.
    } else {
      exchange.write(frame(framing.beforeError(), out -> dialect.json().writeError(error, out)));
      exchange.end(null);
    }
  }
}
