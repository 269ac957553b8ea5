package dev.oneport.client.internal.grpc;

import com.google.protobuf.ByteString;
import dev.oneport.client.internal.transport.Exchange;
import dev.oneport.client.internal.transport.Failure;
import dev.oneport.client.internal.transport.Reply;
import dev.oneport.http.internal.grpc.GrpcDeframer;
import dev.oneport.http.internal.grpc.GrpcHeaders;
import dev.oneport.http.internal.grpc.GrpcStatus;
import dev.oneport.protocol.Compression;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Metadata;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.buffer.MemoryBudget;
import dev.oneport.protocol.internal.text.Excerpt;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.util.AsciiString;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One call on a connection: it turns the stream's frames into messages and a status. Confined. */
final class GrpcStream implements Exchange.Handle {
  /** The status is in the failure. A handler that passes trailers on must not pass a refusal on. */
  private static final Set<AsciiString> NOT_METADATA =
      Set.of(
          HttpHeaderNames.CONTENT_TYPE,
          GrpcHeaders.STATUS,
          GrpcHeaders.MESSAGE,
          GrpcHeaders.DETAILS,
          GrpcHeaders.BRPC_CODE,
          GrpcHeaders.ENCODING,
          GrpcHeaders.ACCEPT_ENCODING);

  final int id;

  private final GrpcConnection connection;
  private final GrpcWire wire;
  private final Exchange exchange;
  private final GrpcDeframer deframer;

  private Compression encoding = Compression.NONE;
  private boolean hasHeaders;
  private boolean paused;
  private int unconsumedBytes;
  private boolean ended;

  GrpcStream(GrpcConnection connection, GrpcWire wire, int id, Exchange exchange) {
    this.connection = connection;
    this.wire = wire;
    this.id = id;
    this.exchange = exchange;
    deframer = new GrpcDeframer(wire.limits(), new MemoryBudget(wire.limits()));
  }

  boolean hasEnded() {
    return ended;
  }

  void onHeaders(Http2Headers headers, boolean last) {
    if (hasHeaders || headers.contains(GrpcHeaders.STATUS)) {
      onTrailers(headers);
      return;
    }
    String status = String.valueOf(headers.status());
    CharSequence type = headers.get(HttpHeaderNames.CONTENT_TYPE);
    if (status.startsWith("1") && !last) {
      return;
    }
    if (!status.equals("200")) {
      fail(codeOfHttpStatus(status), "The server answered with HTTP status " + Excerpt.of(status));
    } else if (!GrpcHeaders.isGrpc(type)) {
      end(null, Failure.ofBadReply("its content-type is " + Excerpt.of(String.valueOf(type))));
    } else if (last) {
      onTrailers(headers);
    } else {
      try {
        encoding = GrpcHeaders.compression(headers.get(GrpcHeaders.ENCODING));
        hasHeaders = true;
        exchange.onHeaders(toMetadata(headers));
      } catch (RpcException e) {
        end(null, Failure.ofBadReply(e));
      }
    }
  }

  /** By gRPC's table for replies that have no status of its own, such as a proxy's. */
  private static ErrorCode codeOfHttpStatus(String status) {
    return switch (status) {
      case "400", "431" -> ErrorCode.INTERNAL;
      case "401" -> ErrorCode.UNAUTHENTICATED;
      case "403" -> ErrorCode.PERMISSION_DENIED;
      case "404" -> ErrorCode.UNIMPLEMENTED;
      case "429", "502", "503", "504" -> ErrorCode.UNAVAILABLE;
      default -> ErrorCode.UNKNOWN;
    };
  }

  private void onTrailers(Http2Headers trailers) {
    RpcException error = GrpcStatus.read(trailers::get);
    if (!trailers.contains(GrpcHeaders.STATUS)) {
      end(null, Failure.ofBadReply("it ended without a grpc-status"));
    } else if (error == null && deframer.isInMessage()) {
      end(null, Failure.ofBadReply("it ended in the middle of a message"));
    } else {
      end(toMetadata(trailers), error == null ? null : Failure.ofServer(error));
    }
  }

  private static Metadata toMetadata(Http2Headers headers) {
    Metadata metadata = new Metadata();
    for (Map.Entry<CharSequence, CharSequence> header : headers) {
      AsciiString name = AsciiString.of(header.getKey());
      if (!name.startsWith(":") && !NOT_METADATA.contains(name)) {
        metadata.add(name.toString(), header.getValue().toString());
      }
    }
    return metadata;
  }

  /** Borrows {@code data}. Returns how much of the stream's window to give back now. */
  int onData(ByteBuf data, int padding, boolean last) {
    int bytes = data.readableBytes() + padding;
    if (!hasHeaders) {
      end(null, Failure.ofBadReply("data came before the headers"));
    }
    try {
      ByteBuf message;
      while (!ended && (message = deframer.next(data)) != null) {
        deliver(message);
      }
    } catch (RpcException e) {
      end(null, Failure.ofBadReply(e));
    }
    if (last) {
      end(null, Failure.ofBadReply("it ended without a grpc-status"));
    }
    if (paused && !ended) {
      unconsumedBytes += bytes;
      return 0;
    }
    return bytes;
  }

  private void deliver(ByteBuf message) {
    boolean compressed = deframer.wasCompressed();
    if (compressed && encoding == Compression.NONE) {
      message.release();
      end(null, Failure.ofBadReply("a message is marked as compressed, with no grpc-encoding"));
      return;
    }
    Compression used = compressed ? encoding : Compression.NONE;
    Reply reply =
        new Reply(
            message, compressed, ByteString.EMPTY, (bytes, type) -> wire.decode(bytes, used, type));
    paused |= !exchange.onMessage(reply);
  }

  void onReset(long code) {
    Http2Error known = Http2Error.valueOf(code);
    String text = "The server reset the stream with " + (known != null ? known : "code " + code);
    if (known == Http2Error.REFUSED_STREAM && !hasHeaders) {
      end(null, new Failure(Failure.Kind.REFUSED, new RpcException(ErrorCode.UNAVAILABLE, text)));
    } else {
      fail(known == Http2Error.CANCEL ? ErrorCode.CANCELLED : ErrorCode.INTERNAL, text);
    }
  }

  void onWritable() {
    if (isWritable()) {
      exchange.onWritable();
    }
  }

  void fail(ErrorCode code, String text) {
    end(null, new Failure(Failure.Kind.FINAL, new RpcException(code, text)));
  }

  void end(@Nullable Metadata trailers, @Nullable Failure failure) {
    if (!ended) {
      cancel();
      exchange.onEnd(trailers, failure);
    }
  }

  @Override
  public void cancel() {
    if (!ended) {
      ended = true;
      deframer.discard();
      connection.remove(this);
    }
  }

  @Override
  public boolean isWritable() {
    return !ended && connection.isWritable(id);
  }

  @Override
  public void write(ByteBuf bytes) {
    if (ended) {
      bytes.release();
    } else {
      connection.writeData(id, bytes, false);
    }
  }

  @Override
  public void closeSend() {
    if (!ended) {
      connection.writeData(id, Unpooled.EMPTY_BUFFER, true);
    }
  }

  @Override
  public void resumeReading() {
    paused = false;
    connection.giveBackWindow(id, unconsumedBytes);
    unconsumedBytes = 0;
  }
}
