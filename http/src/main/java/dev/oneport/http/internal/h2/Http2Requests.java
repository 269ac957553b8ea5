package dev.oneport.http.internal.h2;

import dev.oneport.http.internal.exchange.HttpExchange;
import dev.oneport.protocol.ErrorCode;
import dev.oneport.protocol.Limit;
import dev.oneport.protocol.Limits;
import dev.oneport.protocol.RpcException;
import dev.oneport.protocol.internal.text.ThrottledLog;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2Connection;
import io.netty.handler.codec.http2.Http2ConnectionAdapter;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameAdapter;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2Stream;
import io.netty.util.AsciiString;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns a connection's frames into exchanges, within the limits. Confined to the loop. */
final class Http2Requests extends Http2FrameAdapter {
  private static final ThrottledLog LOG = new ThrottledLog(Http2Requests.class);

  private final Http2Session session;
  private final Http2Connection streams;
  private final Http2Connection.PropertyKey key;
  private final RequestHeadersDecoder hpack;
  private final HttpExchange.Handler handler;
  private final Limits limits;
  private final long maxStreams;
  private final long maxPathBytes;

  /** The request of an upgrade waits for the client's preface, as curl cannot buffer its reply. */
  private @Nullable Http2Exchange upgraded;

  private int lastAcceptedStream = Integer.MAX_VALUE;

  Http2Requests(Http2Session session, RequestHeadersDecoder hpack, HttpExchange.Handler handler) {
    this.session = session;
    this.hpack = hpack;
    this.handler = handler;
    streams = session.connection();
    key = streams.newKey();
    limits = session.owner().limits();
    maxStreams = limits.get(Limit.MAX_CALLS_PER_CONNECTION);
    maxPathBytes = limits.get(Limit.MAX_REQUEST_LINE_BYTES);
    streams.addListener(
        new Http2ConnectionAdapter() {
          @Override
          public void onStreamClosed(Http2Stream stream) {
            Http2Exchange exchange = stream.removeProperty(key);
            if (exchange != null) {
              exchange.onClosed();
            }
            session.onStreamClosed();
          }
        });
  }

  /** Borrows the whole body of the request that has become stream 1. */
  void addUpgraded(HttpRequest request, ByteBuf body) {
    Http2Stream stream = streams.stream(Http2CodecUtil.HTTP_UPGRADE_STREAM_ID);
    upgraded = open(stream, RequestHeaders.of(request), body.readableBytes());
    upgraded.onData(body, true);
  }

  /** Refuses all further streams, and returns the last that was accepted. */
  int stopAccepting() {
    lastAcceptedStream = Math.min(lastAcceptedStream, streams.remote().lastStreamCreated());
    return lastAcceptedStream;
  }

  /** Returns whether a stream is being served, and all of its request has come. */
  boolean hasEnded(int streamId) {
    Http2Stream stream = streams.stream(streamId);
    return stream != null && stream.getProperty(key) != null && !stream.state().remoteSideOpen();
  }

  /** Returns a copy of the open exchanges. */
  List<Http2Exchange> exchanges() {
    List<Http2Exchange> all = new ArrayList<>();
    try {
      streams.forEachActiveStream(
          stream -> {
            Http2Exchange exchange = stream.getProperty(key);
            return exchange == null || all.add(exchange);
          });
    } catch (Http2Exception e) {
      throw new IllegalStateException("Only the visitor could have thrown", e);
    }
    return all;
  }

  @Override
  public void onHeadersRead(
      ChannelHandlerContext ctx,
      int streamId,
      Http2Headers fields,
      int dependency,
      short weight,
      boolean exclusive,
      int padding,
      boolean last)
      throws Http2Exception {
    hpack.markDelivered();
    RequestHeaders headers = (RequestHeaders) fields;
    Http2Stream stream = streams.stream(streamId);
    Http2Exchange known = stream.getProperty(key);
    String fault = known != null ? headers.faultAsTrailers() : headers.faultAsHead();
    if (fault != null) {
      LOG.warn("Resetting a stream from {}: {}", session.owner().peer().address(), fault);
      throw Http2Exception.streamError(streamId, Http2Error.PROTOCOL_ERROR, "%s", fault);
    }
    if (known != null) {
      known.onData(Unpooled.EMPTY_BUFFER, true);
    } else if (streamId > lastAcceptedStream || streams.numActiveStreams() > maxStreams) {
      throw Http2Exception.streamError(streamId, Http2Error.REFUSED_STREAM, "No room");
    } else {
      long length = last ? 0 : headers.getLong(HttpHeaderNames.CONTENT_LENGTH, -1);
      Http2Exchange exchange = open(stream, headers, length);
      if (last) {
        exchange.onData(Unpooled.EMPTY_BUFFER, true);
      }
      serve(exchange, refusal(headers));
    }
  }

  private Http2Exchange open(Http2Stream stream, RequestHeaders headers, long length) {
    Http2Exchange exchange = new Http2Exchange(session, stream, headers, length);
    stream.setProperty(key, exchange);
    return exchange;
  }

  private void serve(Http2Exchange exchange, @Nullable RpcException refusal) {
    if (refusal != null) {
      session.owner().server().stats().errors().increment();
      exchange.respond(refusal);
      return;
    }
    handler.onRequest(exchange);
    if (session.isDraining()) {
      exchange.announceDrain();
    }
  }

  private @Nullable RpcException refusal(RequestHeaders headers) {
    CharSequence path = headers.path();
    if (path.length() > maxPathBytes) {
      return overLimit("The URL is", Limit.MAX_REQUEST_LINE_BYTES, 414);
    }
    if (headers.isTooLarge()) {
      return overLimit("The headers are", Limit.MAX_HEADER_BYTES, 431);
    }
    if (headers.isConnect()) {
      return new RpcException(ErrorCode.UNIMPLEMENTED, "This server is not a proxy");
    }
    return path.charAt(0) == '/' || AsciiString.contentEquals(path, "*")
        ? null
        : new RpcException(ErrorCode.BAD_REQUEST, "The :path must start with a slash");
  }

  private RpcException overLimit(String subject, Limit limit, int status) {
    return new RpcException(
            ErrorCode.TOO_LARGE,
            subject + " above " + limits.describe(limit) + "; send less or raise that setting")
        .withHttpStatus(status);
  }

  @Override
  public int onDataRead(
      ChannelHandlerContext ctx, int streamId, ByteBuf data, int padding, boolean last) {
    Http2Exchange exchange = streams.stream(streamId).getProperty(key);
    exchange.onData(data, last);
    return padding; // The exchange gives the rest back as it is used.
  }

  @Override
  public void onSettingsRead(ChannelHandlerContext ctx, Http2Settings settings) {
    session.frames().onSettings(settings);
    Http2Exchange first = upgraded;
    upgraded = null;
    if (first != null && !first.isOver()) { // Its body may have been over the memory budget.
      serve(first, null);
    }
  }

  @Override
  public void onSettingsAckRead(ChannelHandlerContext ctx) {
    // Netty would refuse a stream without noting its id, and then fail the connection on its DATA.
    streams.remote().maxActiveStreams(Integer.MAX_VALUE);
  }

  @Override
  public void onPingAckRead(ChannelHandlerContext ctx, long data) {
    session.onPingAnswered(data);
  }
}
